"""Draw the facts. Every label passes through `escape`, and the page allows no script."""

from html import escape
from importlib.resources import files

from duckmbe.report.facts import Facts, Member, Picture
from duckmbe.report.heat_map import heat_map

_LONGEST_LABEL = 28
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_AXES = "Left nodes are rows and right nodes are columns."
_HOLES = "A red cross is a missing edge."
_ABOUT_GROUPS = (
    "A bar is the share of a member's edges that lie inside the group."
    " Surprise is how far the group exceeds what its members' degrees explain: a lead, not proof."
)


def render(title: str, settings: str, facts: Facts) -> str:
    n_left, n_right, n_edges = facts.graph_size
    heading, body = _groups(facts) if facts.kind == "groups" else _maximal(facts)
    return (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"<title>{escape(title)}</title>"
        f"<style>{(files('duckmbe.report') / 'style.css').read_text('utf-8')}</style>\n"
        f"<h1>{heading} in {escape(title)}</h1>"
        f"<p>{n_left:,} left nodes, {n_right:,} right nodes, {n_edges:,} edges."
        f" {escape(settings)}</p>\n{body}</html>\n"
    )


def _groups(facts: Facts) -> tuple[str, str]:
    if not (count := len(facts.pictures)):
        advice = "Lower --min-density or the minimum sizes to look for looser or smaller ones."
        return (
            "No groups",
            f"<p>The search found no block that chance does not explain. {advice}</p>",
        )
    heading = f"The {count} most surprising groups" if count > 1 else "The most surprising group"
    return heading, f"<p>{_AXES} {_HOLES} {_ABOUT_GROUPS}</p>{_figures(facts.pictures)}"


def _maximal(facts: Facts) -> tuple[str, str]:
    if facts.estimate is None:
        heading = f"{sum(facts.counts.values()):,} maximal {facts.kind}"
    else:
        heading = f"About {float(f'{facts.estimate:.2g}'):,.0f} maximal {facts.kind}"
    if not facts.pictures:
        return heading, "<p>Nothing qualifies. Lower the minimum sizes.</p>"
    sizes = "<p>Counting would take long. Raise the minimum sizes, or give --count to wait.</p>"
    if facts.counts:
        sizes = f"<p>How many {facts.kind} have each pair of sizes.</p>{heat_map(facts.counts)}"
    legend = f"{_AXES} {_HOLES}" if facts.kind == "biplexes" else _AXES
    return heading, (
        f"<h2>The top {len(facts.pictures)}</h2><p>{legend}</p>{_figures(facts.pictures)}"
        f"<h2>Sizes</h2>{sizes}"
    )


def _figures(pictures: list[Picture]) -> str:
    figures = "".join(_figure(rank, picture) for rank, picture in enumerate(pictures, start=1))
    return f'<div class="groups">{figures}</div>'


def _figure(rank: int, picture: Picture) -> str:
    lefts, rights = picture.lefts, picture.rights
    head = "".join(f'<th scope="col">{_label(right.label)}</th>' for right in rights)
    lines = [f"<tr><th></th>{head}</tr>"]
    for left in lefts:
        cells = "".join(
            '<td class="hole">×</td>' if (left.label, right.label) in picture.holes else "<td></td>"
            for right in rights
        )
        lines.append(f'<tr><th scope="row">{_label(left.label)}</th>{cells}{_bar(left)}</tr>')
    if bars := "".join(map(_bar, rights)):
        lines.append(f'<tr class="columns"><th></th>{bars}</tr>')
    n_left, n_right = picture.sizes
    caption = f"{n_left:,} × {n_right:,}" + f", {picture.n_holes:,} missing" * bool(picture.n_holes)
    shown = f"Showing {len(lefts)} × {len(rights)}"
    if picture.surprise is not None:
        caption += f", surprise <b>{picture.surprise:,.{int(picture.surprise < 10)}f} bits</b>"
        shown += ", an even sample"
    return (
        f"<figure><figcaption><b>{rank}.</b> {caption}<code>{escape(picture.id)}</code>"
        f"</figcaption><table>{''.join(lines)}</table>"
        + f"<p>{shown}.</p>" * ((len(lefts), len(rights)) != picture.sizes)
        + "</figure>\n"
    )


def _label(node: str) -> str:
    short = node if len(node) <= _LONGEST_LABEL else node[: _LONGEST_LABEL - 1] + "…"
    return f'<span title="{escape(node)}">{escape(short)}</span>'


def _bar(member: Member) -> str:
    if member.activity is None:
        return ""
    inside, degree = member.activity
    share = f"{inside / degree:.0%}"
    return (
        f'<td class="share" style="--share:{share}" title="{inside:,} of {degree:,} edges">'
        f"<span>{share}</span></td>"
    )
