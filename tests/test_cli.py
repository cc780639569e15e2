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
