"""Draw the facts. Every label passes through `escape`, and the page allows no script."""

import math
from collections import Counter
from html import escape
from importlib.resources import files

from duckmbe.report.facts import Facts, Group

_MOST_BINS = 20
_MOST_NODES = 30
_LONGEST_LABEL = 28
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def render(title: str, settings: str, facts: Facts) -> str:
    n_left, n_right, n_edges = facts.graph_size
    total = sum(facts.counts.values())
    body = "<p>Nothing qualifies. Lower the minimum sizes.</p>"
    if total:
        holes = " A red cross is a missing edge." * (facts.kind == "biplexes")
        figures = "".join(_figure(rank, group) for rank, group in enumerate(facts.groups, start=1))
        body = (
            f"<h2>The top {len(facts.groups)}</h2>"
            f"<p>Left nodes are rows and right nodes are columns.{holes}</p>"
            f'<div class="groups">{figures}</div>'
            f"<h2>Sizes</h2><p>How many {facts.kind} have each pair of sizes.</p>"
            f"{_heat_map(facts.counts)}"
        )
    return (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"<title>{escape(title)}</title>"
        f"<style>{(files('duckmbe.report') / 'style.css').read_text('utf-8')}</style>\n"
        f"<h1>{total:,} maximal {facts.kind} in {escape(title)}</h1>"
        f"<p>{n_left:,} left nodes, {n_right:,} right nodes, {n_edges:,} edges."
        f" {escape(settings)}</p>\n{body}</html>\n"
    )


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


def _heat_map(counts: dict[tuple[int, int], int]) -> str:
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


def _shown(nodes: list[str], with_holes: set[str]) -> list[str]:
    """As many as fit, in their order, and those with a hole before any other."""
    kept = set(sorted(nodes, key=lambda node: node not in with_holes)[:_MOST_NODES])
    return [node for node in nodes if node in kept]


def _label(node: str) -> str:
    short = node if len(node) <= _LONGEST_LABEL else node[: _LONGEST_LABEL - 1] + "…"
    return f'<span title="{escape(node)}">{escape(short)}</span>'


def _figure(rank: int, group: Group) -> str:
    lefts = _shown(group.lefts, {left for left, _ in group.holes})
    rights = _shown(group.rights, {right for left, right in group.holes if left in lefts})
    head = "".join(f'<th scope="col">{_label(right)}</th>' for right in rights)
    lines = [f"<tr><th></th>{head}</tr>"]
    for left in lefts:
        cells = (
            '<td class="hole">×</td>' if (left, right) in group.holes else "<td></td>"
            for right in rights
        )
        lines.append(f'<tr><th scope="row">{_label(left)}</th>{"".join(cells)}</tr>')
    sizes = f"{len(group.lefts):,} × {len(group.rights):,}"
    missing = f", {len(group.holes):,} missing" if group.holes else ""
    is_cut = len(lefts) + len(rights) < len(group.lefts) + len(group.rights)
    return (
        f"<figure><figcaption><b>{rank}.</b> {sizes}{missing}<code>{escape(group.id)}</code>"
        f"</figcaption><table>{''.join(lines)}</table>"
        + f"<p>Showing {len(lefts)} × {len(rights)}.</p>" * is_cut
        + "</figure>\n"
    )
