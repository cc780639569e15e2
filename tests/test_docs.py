"""Every example in the README, the docs and examples/ is run.

A page's blocks run in order, on the demo shop. A `text` block right after one is its output.
"""

import contextlib
import io
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import duckdb
import pytest

import duckmbe
from duckmbe.cli.formats import render
from duckmbe.demo.shop import create_shop

pytestmark = pytest.mark.sql

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sql|python|sh)\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", re.M | re.S)
# These wait for clients or start a cluster; tests/server and test_export.py run them.
LONG_COMMANDS = ("duckmbe serve", "duckmbe export")


def with_duckdb_1(package):
    """CI installs these beside DuckDB 1.5."""
    is_expected = os.environ.get("CI") and duckdb.__version__.startswith("1.")
    return pytest.mark.skipif(not find_spec(package) and not is_expected, reason=f"needs {package}")


def run_block(language, code, con, names, cli):
    if language == "sql":
        *setup, last = con.extract_statements(code)
        for statement in setup:
            con.execute(statement.query)
        rows = con.sql(last.query)
        return "".join(render(rows, "table")) if rows is not None else ""
    if language == "python":
        with contextlib.redirect_stdout(printed := io.StringIO()):
            exec(code, names)
        return printed.getvalue()
    lines = [line for line in code.splitlines() if line.startswith("duckmbe ")]
    commands = [
        shlex.split(line, comments=True) for line in lines if not line.startswith(LONG_COMMANDS)
    ]
    return "".join(cli(*words[1:]).out for words in commands)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, con, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "sql", "sql")
    create_shop(con)
    con.execute("COPY reviews TO 'reviews.csv'")
    with duckmbe.connect("shop.duckdb") as saved:
        create_shop(saved)
    names = {"__name__": "__main__"}
    for language, code, output in BLOCK.findall(page.read_text()):
        printed = run_block(language, code, con, names, cli)
        assert printed == output or not output, code
    for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text()):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("data_frame.py", "[flu, gout]"),
        ("ready_queries.py", "rings_in_window"),
        pytest.param(
            "with_sqlalchemy.py", "[([1, 2], ['a'])]", marks=with_duckdb_1("duckdb_sqlalchemy")
        ),
    ],
)
def test_example(script, words, capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", [script])
    runpy.run_path(str(ROOT / "examples" / script))
    assert words in capsys.readouterr().out


@with_duckdb_1("dbt")
def test_the_dbt_example(tmp_path):
    project = shutil.copytree(ROOT / "examples/dbt", tmp_path / "project")
    command = [
        Path(sys.executable).with_name("dbt"),
        "--no-version-check",
        "run",
        "--profiles-dir",
        ".",
    ]
    ran = subprocess.run(
        command,
        cwd=project,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    assert ran.returncode == 0, ran.stdout
    with duckdb.connect(project / "shop.duckdb") as built:
        assert built.execute("SELECT left_nodes FROM rings").fetchall() == [(["ann", "bob"],)]
