"""The SQL text of the macros: the files in sql/, with their shared parameters filled in."""

from importlib.resources import files
from string import Template

INTERNAL = ["edges.sql", "search.sql"]
PUBLIC = ["bicliques.sql", "biplexes.sql", "questions.sql", "read_edges.sql"]

# Parameters and their defaults. Callers may pass them by position, so new ones go last.
_COLUMNS = {"left_col": "NULL", "right_col": "NULL"}
_SIZES = {"min_left": "1", "min_right": "1"}
_BIPLEX_SIZES = {"k": "1", "min_left": "'auto'", "min_right": "'auto'"}
_THREADS = {"threads": "'auto'"}
_ENGINE = {"algorithm": "'auto'", "device": "'auto'"} | _THREADS
_NODES = {"with_left": "[]", "with_right": "[]"}
_PARTS = {"part": "0", "parts": "1"}
FAMILIES = {
    "biclique": _SIZES | _ENGINE | _NODES | _PARTS,
    "biplex": _BIPLEX_SIZES | _ENGINE | _NODES | _PARTS,
    "top": {"n": "10", "rank_by": "'edges'"} | _SIZES | _ENGINE | _NODES,
    "estimate": _SIZES | _THREADS | _NODES,
    "core": {"min_left_degree": "1", "min_right_degree": "1"},
}


def definitions(names: list[str], catalog: str, create: str) -> str:
    """The statements in the named files, each beginning with `create`.

    In the files, $own is the schema of the internal macros, $<family>_parameters a parameter
    list with its defaults, and $<family>_options the fields of a struct of their values.
    """
    own = f"{catalog}.main"
    fields = {"own": own}
    for family, options in FAMILIES.items():
        defaults = [f"{name} := {default}" for name, default in (_COLUMNS | options).items()]
        values = [f"'{name}': {name}::VARCHAR" for name in options if name not in _NODES]
        values += [
            f"'{name}': {own}._texts({name if name in options else '[]'})" for name in _NODES
        ]
        fields[f"{family}_parameters"] = ", ".join(defaults)
        fields[f"{family}_options"] = ", ".join(values)
    text = "\n".join((files("duckmbe.sql") / name).read_text("utf-8") for name in names)
    return Template(text).substitute(fields).replace("CREATE MACRO ", create)
