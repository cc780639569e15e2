"""The command line."""

import csv
import gzip
import io
import json
import subprocess
import sys

import duckdb
import pytest
from graphs import groups

pytestmark = pytest.mark.sql


@pytest.fixture
def edges(tmp_path):
    path = tmp_path / "it's edges.csv"
    path.write_text("who,what\nann,mug\nann,jar\nbob,mug\nbob,jar\ncy,mug\n")
    return path


def test_bicliques_of_a_file(cli, edges):
    [row] = json.loads(cli("bicliques", edges, "--min-right", 2, "--format", "json").out)
    assert (row["left_nodes"], row["right_nodes"]) == (["ann", "bob"], ["jar", "mug"])
    assert cli("bicliques", edges, "--count").out.split() == ["bicliques", "---------", "2"]
    assert json.loads(cli("bicliques", edges, "--min-left", 9, "--format", "json").out) == []
    turned = cli("bicliques", edges, "--left-col", "what", "--min-right", 3, "--format", "csv")
    assert list(csv.reader(io.StringIO(turned.out)))[1][1:3] == ["[mug]", "[ann, bob, cy]"]


def test_biplexes_of_a_file(cli, edges):
    flags = ["-k", 1, "--min-left", 1, "--min-right", 1, "--format", "json"]
    [row] = json.loads(cli("biplexes", edges, *flags).out)
    assert (row["left_nodes"], row["missing_edges"]) == (["ann", "bob", "cy"], 1)
    assert cli("biplexes", edges, "--count", "--format", "csv").out == "biplexes\n0\n"


def test_sql_from_text_a_file_and_standard_input(cli, tmp_path, monkeypatch):
    text = "CREATE TABLE t AS SELECT 'é;' AS a; SELECT * FROM t; -- done"
    (tmp_path / "q.sql").write_text(text, "utf-8-sig")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    for source in [text], [tmp_path / "q.sql"], []:
        assert cli("sql", *source).out == "a\n--\né;\n"


def test_output_files(cli, edges, tmp_path):
    for name in "out.parquet", "out.json", "out.jsonl", "out.csv.gz":
        cli("bicliques", edges, "-o", tmp_path / name)
    expected = [(("ann", "bob"), ("jar", "mug")), (("ann", "bob", "cy"), ("mug",))]
    for name in "out.parquet", "out.json", "out.jsonl":
        assert groups(duckdb.connect(), f"'{tmp_path / name}'") == expected
    assert gzip.decompress((tmp_path / "out.csv.gz").read_bytes()).count(b"\n") == 3
    assert ".parquet" in cli("bicliques", edges, "-o", tmp_path / "out.doc", status=1).err
    assert "no folder" in cli("bicliques", edges, "-o", tmp_path / "no/out.csv", status=1).err


@pytest.mark.parametrize("name", ["out.csv", "out.parquet"])
def test_a_failed_query_keeps_the_old_file(cli, tmp_path, name):
    (tmp_path / name).write_text("old")
    # With more threads, DuckDB 1.5 now and then reports a late error as an interrupt.
    query = "SET threads = 1; SELECT if(range < 900000, range, error('late')) FROM range(1000000)"
    assert "late" in cli("sql", query, "-o", tmp_path / name, status=1).err
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "old")]


def test_text_stays_text(cli):
    query = """SELECT '=1+1' AS "@a", '-x' AS b, -1 AS c, e'"q",\\n' AS d, NULL AS e, '' AS f"""
    guarded = cli("sql", query, "--format", "csv").out
    assert guarded == '\'@a,b,c,d,e,f\n\'=1+1,\'-x,-1,"""q"",\n",,""\n'
    assert "\n=1+1,-x," in cli("sql", query, "--format", "csv", "--no-formula-guard").out
    assert "\\x1b[2J" in cli("sql", "SELECT chr(27) || '[2J' AS a").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["sql", "SELEC 1"], "syntax error"),
        (["sql", "absent.sql"], "No such file"),
        (["sql", " "], "no SQL"),
        (["sql", "FROM maximal_bicliques('nope')"], "does not exist"),
    ],
)
def test_errors_are_messages(cli, arguments, message):
    ran = cli(*arguments, status=1)
    assert ran.out == ""
    assert message in ran.err


def test_a_bad_flag_value(cli, edges):
    ran = cli("bicliques", edges, "--min-left", "-2", "--format", "csv", status=1)
    assert ran.out == ""
    assert "duckmbe: min_left is -2" in ran.err


def test_a_reader_that_stops_early():
    query = (
        "WITH e AS (FROM range(40) x(a), range(40) y(b) WHERE a != b) FROM biclique_members('e')"
    )
    command = [sys.executable, "-m", "duckmbe", "sql", query, "--format", "csv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"biclique_id,")
        process.stdout.close()
        assert process.wait(120) == 0
        assert b"Traceback" not in process.stderr.read()


def test_the_largest_and_an_estimate(cli, edges):
    [row] = json.loads(
        cli("bicliques", edges, "--top", 1, "--rank-by", "left", "--format", "json").out
    )
    assert (row["rank"], row["left_nodes"]) == (1, ["ann", "bob", "cy"])
    sizes = ["--min-left", 1, "--min-right", 1, "--format", "json"]
    [row] = json.loads(cli("biplexes", edges, "--top", 3, *sizes).out)
    assert (row["rank"], row["missing_edges"]) == (1, 1)
    [row] = json.loads(cli("bicliques", edges, "--estimate", *sizes).out)
    assert (row["bicliques"], row["exact"]) == (2, True)
    [row] = json.loads(cli("bicliques", edges, "--max-left", 2, "--lists", "right", *sizes).out)
    assert (row["left_nodes"], row["right_nodes"]) == (None, ["jar", "mug"])
    assert (
        "--parts does not apply with --top"
        in cli("bicliques", edges, "--top", 1, "--parts", 2, status=1).err
    )
    assert "without --top" in cli("bicliques", edges, "--rank-by", "left", status=1).err


def test_itemsets_and_groups_of_a_file(cli, edges, tmp_path):
    [row] = json.loads(cli("itemsets", edges, "--min-left", 2, "--format", "json").out)
    assert row["right_nodes"] == ["jar", "mug"]
    ring = [f"r{a},p{b}" for a in range(8) for b in range(6)]
    path = tmp_path / "ring.csv"
    path.write_text("\n".join(["who,what", *ring, *(f"u{n},q{n // 2}" for n in range(900))]))
    [row] = json.loads(cli("groups", path, "--format", "json").out)
    assert (row["left_size"], row["right_size"], row["density"]) == (8, 6, 1)
    assert len(json.loads(cli("groups", path, "--members", "-n", 1, "--format", "json").out)) == 14


@pytest.mark.parametrize(
    ("times", "within"),
    [
        (["1", "3", "9"], "2"),
        (["0.1", "0.4", "0.9"], "0.3"),
        (["2024-02-28", "2024-03-01", "2024-03-09"], "2"),
        (["2024-01-01 23:30", "2024-01-02T00:10:00", "2024-01-02 09:00"], "1 hour"),
        (["2024-01-01 12:00:00+02", "2024-01-01T10:30:00Z", "2024-01-01 12:00:00+00"], "1 hour"),
    ],
)
def test_lockstep_of_a_file(cli, tmp_path, times, within):
    path = tmp_path / "events.csv"
    rows = [f"{who},{what},{time}" for who, time in zip("abc", times, strict=True) for what in "xy"]
    path.write_text("\n".join(["who,what,when", *rows]))
    flags = ["--time-col", "when", "--within", within, "--min-left", 2, "--format", "json"]
    [row] = json.loads(cli("lockstep", path, *flags).out)
    assert (row["left_nodes"], row["right_nodes"]) == (["a", "b"], ["x", "y"])
    path.write_text(path.read_text().replace(times[2], "last Monday"))
    assert "'last Monday' cannot be read" in cli("lockstep", path, *flags, status=1).err
