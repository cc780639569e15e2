"""Draw docs/speed.svg from the first table of docs/benchmarks.md."""

from pathlib import Path

_DOCS = Path(__file__).parents[1] / "docs"
_COLOURS = {
    "AdaMBE": "#b4bcc5",
    "Yardstick": "#7d8894",
    "Counts, 1 thread": "#6aa5dc",
    "Counts, 2 threads": "#1f5f9e",
}
_BAR, _MARGIN, _LONGEST = 17, 80, 430


def main() -> None:
    text = (_DOCS / "benchmarks.md").read_text()
    lines = text[text.index("| Seconds |") :].split("\n\n")[0].splitlines()
    names, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in lines)
    seconds = {row[0]: {name: float(row[names.index(name)]) for name in _COLOURS} for row in rows}
    speeds = {
        graph: {name: of["AdaMBE"] / taken for name, taken in of.items()}
        for graph, of in seconds.items()
    }
    scale = _LONGEST / max(max(of.values()) for of in speeds.values())
    parts, top = (
        ['<text x="10" y="22" font-weight="bold">Speed, as a multiple of AdaMBE\'s</text>'],
        36,
    )
    for graph, of in speeds.items():
        parts.append(f'<text x="10" y="{top + 2 * _BAR + 4}">{graph}</text>')
        for name, speed in of.items():
            width = round(speed * scale)
            place = f'x="{_MARGIN}" y="{top}" width="{width}" height="{_BAR - 2}"'
            parts.append(f'<rect {place} fill="{_COLOURS[name]}"/>')
            parts.append(
                f'<text x="{_MARGIN + width + 6}" y="{top + 12}">{speed:.1f}× {name}</text>'
            )
            top += _BAR
        top += _BAR
    (_DOCS / "speed.svg").write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="700" height="{top}"'
        ' font-family="sans-serif" font-size="13" fill="#1d2733">\n'
        '<rect width="100%" height="100%" fill="#fff"/>\n' + "\n".join(parts) + "\n</svg>\n"
    )


if __name__ == "__main__":
    main()
