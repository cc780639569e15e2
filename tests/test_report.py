"""The report's page."""

import re
from html.parser import HTMLParser

import pytest
from graphs import crown, uniform

from duckmbe.cli.commands import report

pytestmark = pytest.mark.sql


class Tags(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.seen, self.texts = [], []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.seen.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text)


def test_a_report_marks_holes_and_keeps_labels_as_text(cli, tmp_path):
    nasty = "<script>'\"&</script>"
    edges = [f"{a}\t{b}\n" for a in [nasty, "b", "c"] for b in "xyz" if (a, b) != ("c", "z")]
    (tmp_path / "<i>.tsv").write_text("user\titem\n" + "".join(edges))
    cli("report", tmp_path / "<i>.tsv", "-k", 1, "-o", tmp_path / "out.html")
    page = (tmp_path / "out.html").read_text()
    tags = Tags(page)
    assert nasty in tags.texts
    assert not {"script", "i", "link", "img"} & {tag for tag, _ in tags.seen}
    assert "1 maximal biplexes in <i>.tsv" in tags.texts
    assert re.search(r'>c</span></th><td></td><td></td><td class="hole">', page)
    assert page.count('class="hole"') == 1


def test_a_report_of_many_sizes_and_of_none(cli, tmp_path):
    (tmp_path / "e.txt").write_text("".join(f"{a} {b}\n" for a in range(90) for b in range(a + 1)))
    cli("report", tmp_path / "e.txt", "-n", 3, "-o", tmp_path / "out.html")
    tags = Tags((tmp_path / "out.html").read_text())
    assert sum(int(a["title"]) for tag, a in tags.seen if tag == "td" and "title" in a) == 90
    assert [tag for tag, _ in tags.seen].count("figure") == 3
    assert "Showing 30 × 30." in tags.texts
    cli("report", tmp_path / "e.txt", "--min-left", 99, "-o", tmp_path / "out.html")
    assert "Nothing qualifies" in (tmp_path / "out.html").read_text()


def write(path, edges):
    path.write_text("user\titem\n" + "".join(f"{a}\t{b}\n" for a, b in edges))
    return path


def test_a_report_of_groups_shows_holes_surprise_and_shares(cli, con, tmp_path):
    nasty = "<script>'\"&</script>"
    ring = [(a, b) for a in [nasty, *"bcdefg"] for b in "uvwxyz" if (a, b) != ("c", "z")]
    outside = [("b", 1), ("b", 2), ("b", 2), (1, "u")]
    file = write(tmp_path / "e.tsv", uniform(1, 300, 100, 0.03) + ring + outside)
    cli("report", file, "--groups", "-o", tmp_path / "out.html")
    page = (tmp_path / "out.html").read_text()
    tags = Tags(page)
    [(group_id, surprise)] = con.execute(
        f"WITH e AS (FROM read_edges('{file}')) SELECT group_id, surprise FROM top_groups('e')"
    ).fetchall()
    assert {nasty, str(group_id), f"{surprise:.0f} bits"} <= set(tags.texts)
    assert "script" not in {tag for tag, _ in tags.seen}
    assert re.search(r'>c</span></th>(<td></td>)*<td class="hole">', page)
    assert page.count('class="hole"') == 1
    shares = [a["title"] for _, a in tags.seen if a.get("class") == "share"]
    rows = ["6 of 6", "5 of 5", *["6 of 6"] * 4, "6 of 8"]
    assert shares == [f"{share} edges" for share in [*rows, *["7 of 7"] * 4, "6 of 6", "7 of 8"]]


def test_a_report_of_a_large_group_and_of_none(cli, tmp_path):
    block = [(f"a{a}", f"b{b}") for a, b in crown(40)]
    file = write(tmp_path / "e.tsv", uniform(1, 900, 300, 0.02) + block)
    cli("report", file, "--groups", "-o", tmp_path / "out.html")  # among 2 ** 40 bicliques
    tags = Tags((tmp_path / "out.html").read_text())
    assert "Showing 30 × 30, an even sample." in tags.texts
    assert " 40 × 40, 40 missing, surprise " in tags.texts
    cli("report", file, "--groups", "--min-left", 50, "-o", tmp_path / "out.html")
    assert "No groups in e.tsv" in (tmp_path / "out.html").read_text()


@pytest.mark.parametrize("flags", [[], ["-k", 1]])
def test_a_report_estimates_what_it_has_no_patience_to_count(cli, tmp_path, monkeypatch, flags):
    monkeypatch.setattr(report, "_PATIENCE_SECONDS", 0)
    block = [(a, b) for a in range(200, 270) for b in range(200, 270)]
    file = write(tmp_path / "e.tsv", [*uniform(1, 120, 120, 0.5), *block])
    cli("report", file, *flags, "-n", 1, "-o", tmp_path / "out.html")
    page = (tmp_path / "out.html").read_text()
    assert re.search(r"<h1>About [\d,]+00 maximal", page)
    assert "70 × 70" in page
    assert 'class="sizes"' not in page


@pytest.mark.parametrize(("flags", "total"), [(["--count"], 62), (["--max-left", 1], 6)])
def test_a_report_that_must_count_asks_for_no_estimate(cli, tmp_path, monkeypatch, flags, total):
    known = {name: f for name, f in report.FUNCTIONS.items() if not name.startswith("estimate")}
    monkeypatch.setattr(report, "FUNCTIONS", known)
    cli("report", write(tmp_path / "e.tsv", crown(6)), *flags, "-o", tmp_path / "out.html")
    assert f"<h1>{total} maximal bicliques" in (tmp_path / "out.html").read_text()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--groups", "-k", 1], "-k does not go with --groups"),
        (["--groups", "--rank-by", "nodes"], "--rank-by does not go with --groups"),
        (["--groups", "--count"], "--count does not go with --groups"),
        (["--min-density", 0.5], "--min-density needs --groups"),
    ],
)
def test_a_report_refuses_flags_of_another_kind(cli, tmp_path, flags, message):
    file = write(tmp_path / "e.tsv", [(1, 2)])
    assert message in cli("report", file, *flags, "-o", tmp_path / "out.html", status=1).err
