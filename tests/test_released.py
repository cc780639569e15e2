"""What release 0.1.0 offered and stored still works. Its export folders: test_export_safety.py.

That release wrote the files in release_0.1.0/. Never regenerate them.
"""

import gzip
import inspect
import json
import re
from pathlib import Path

import pytest
from graphs import one

import duckmbe
from duckmbe.cli.main import main

pytestmark = pytest.mark.sql

RELEASE = Path(__file__).with_name("release_0.1.0")
SURFACE = json.loads((RELEASE / "surface.json").read_text())


def test_functions_keep_their_parameters_and_columns(con, tmp_path):
    con.execute("CREATE TABLE edges AS SELECT 1::INTEGER AS a, 'x' AS b")
    (tmp_path / "e.csv").write_text("a,b\nx,y\n")
    arguments = {"duckmbe_runs": "", "read_edges": f"'{tmp_path}/e.csv'"}
    listed = "SELECT function_name, parameters FROM duckdb_functions() WHERE database_name = 'temp'"
    parameters = dict(con.execute(listed).fetchall())
    for name, released in SURFACE["functions"].items():
        old = released["parameters"].split()
        assert parameters[name][: len(old)] == old
        call = f"{name}({arguments.get(name, repr('edges'))})"
        described = con.execute(f"DESCRIBE FROM {call}").fetchall()
        assert ", ".join(f"{row[0]} {row[1]}" for row in described) == released["columns"]


@pytest.mark.parametrize("command", SURFACE["commands"])
def test_commands_keep_their_flags(capsys, command):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    flags = set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", capsys.readouterr().out))
    assert set(SURFACE["commands"][command].split()) <= flags


@pytest.mark.parametrize("name", SURFACE["python"])
def test_python_functions_keep_their_parameters(name):
    old = SURFACE["python"][name].split()
    assert [p for p in inspect.signature(getattr(duckmbe, name)).parameters if p in old] == old


def test_stored_views_give_the_rows_that_they_gave(tmp_path):
    path = tmp_path / "views.duckdb"
    path.write_bytes(gzip.decompress((RELEASE / "views.duckdb.gz").read_bytes()))
    with duckmbe.connect(path, read_only=True) as con:
        views = one(con, "SELECT list(view_name) FROM duckdb_views() WHERE NOT internal")
        assert len(views) == 7
        for view in views:
            stored = con.execute(f"FROM {view}_rows ORDER BY ALL").fetchall()
            assert stored
            assert con.execute(f"FROM {view} ORDER BY ALL").fetchall() == stored
