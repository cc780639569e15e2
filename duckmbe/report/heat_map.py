"""Draw how many results have each pair of sizes."""

import math
from collections import Counter

_MOST_BINS = 20


def _bins(sizes: set[int]) -> list[range]:
    """Single sizes where they fit, and else ranges that widen."""
    growth = 1.0
    while True:
        bins: list[range] = []
        first = min(sizes)
        while first <= max(sizes) and len(bins) <= _MOST_BINS:
            bins.append(range(first, min(max(first + 1, int(first * growth)), max(sizes) + 1)))
            first = bins[-1].stop
        if len(bins) <= _MOST_BINS:
            return bins
        growth *= 1.05


def heat_map(counts: dict[tuple[int, int], int]) -> str:
    rows, columns = (_bins({pair[side] for pair in counts}) for side in range(2))
    binned: Counter[tuple[range, range]] = Counter()
    for (left, right), count in counts.items():
        binned[next(r for r in rows if left in r), next(c for c in columns if right in c)] += count
    deepest = math.log(max(binned.values()) + 1)

    def name(sizes: range) -> str:
        return str(sizes.start) if len(sizes) == 1 else f"{sizes.start}–{sizes[-1]}"

    def cell(count: int) -> str:
        if not count:
            return "<td></td>"
        depth = math.log(count + 1) / deepest
        colours = f"background:hsl(209 62% {93 - 65 * depth:.0f}%)" + ";color:#fff" * (depth > 0.62)
        return f'<td style="{colours}" title="{count:,}">{_short(count)}</td>'

    head = "".join(f'<th scope="col">{name(column)}</th>' for column in columns)
    lines = [f'<tr><th class="axis">left size ↓ &nbsp; right size →</th>{head}</tr>']
    for row in rows:
        cells = "".join(cell(binned[row, column]) for column in columns)
        lines.append(f'<tr><th scope="row">{name(row)}</th>{cells}</tr>')
    return '<table class="sizes">' + "\n".join(lines) + "</table>"


def _short(count: int) -> str:
    for unit, letter in (10**9, "G"), (10**6, "M"), (10**3, "k"):
        if count >= 10 * unit:
            return f"{count / unit:.0f}{letter}"
    return str(count)
