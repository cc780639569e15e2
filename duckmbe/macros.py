"""The SQL text of the macros: the files in sql/, with their shared parameters filled in."""

from importlib.resources import files
from string import Template

INTERNAL = ["edges.sql", "search.sql"]
PUBLIC = ["bicliques.sql", "biplexes.sql"]

# Parameters and their defaults. Callers may pass them by position, so new ones go last.
_COLUMNS = {"left_col": "NULL", "right_col": "NULL"}
_SIZES = {"min_left": "1", "min_right": "1"}
_ENGINE = {"algorithm": "'auto'", "device": "'auto'", "threads": "'auto'"}
_BIPLEX_SIZES = {"k": "1", "min_left": "'auto'", "min_right": "'auto'"}
_FAMILIES = {"biclique": _SIZES | _ENGINE, "biplex": _BIPLEX_SIZES | _ENGINE}


def definitions(names: list[str], catalog: str, create: str) -> str:
    """The statements in the named files, each beginning with `create`.

    In the files, $own is the schema of the internal macros, $<family>_parameters a parameter
    list with its defaults, and $<family>_options a struct of those parameters' values.
    """
    fields = {"own": f"{catalog}.main"}
    for family, options in _FAMILIES.items():
        defaults = [f"{name} := {default}" for name, default in (_COLUMNS | options).items()]
        values = [f"'family': '{family}'", *(f"'{name}': {name}::VARCHAR" for name in options)]
        fields[f"{family}_parameters"] = ", ".join(defaults)
        fields[f"{family}_options"] = "{" + ", ".join(values) + "}"
    text = "\n".join((files("duckmbe.sql") / name).read_text("utf-8") for name in names)
    return Template(text).substitute(fields).replace("CREATE MACRO ", create)
