"""The SQL text of the macros: the files in sql/, and one macro for each declared function."""

from importlib.resources import files
from string import Template

from duckmbe.interface.functions import FUNCTIONS, Function
from duckmbe.interface.parameters import COLUMNS, REQUIRED_NODES
from duckmbe.interface.rankings import RANKINGS

_INTERNAL_FILES = ["edges.sql", "search.sql", "rows.sql"]
_PUBLIC_FILES = ["read_edges.sql", "table_edges.sql", "runs.sql"]


def internal(catalog: str, create: str) -> str:
    """The statements of the macros that users do not call, each beginning with `create`."""
    return _filled(_read(_INTERNAL_FILES), catalog, create)


def public(catalog: str, create: str) -> str:
    declared = "".join(map(_definition, FUNCTIONS.values()))
    return _filled(declared + _read(_PUBLIC_FILES), catalog, create)


def _definition(function: Function) -> str:
    defaults = [f"{p.name} := {p.default}" for p in (*COLUMNS, *function.parameters)]
    values = [f"'{p.name}': {p.name}::VARCHAR" for p in function.parameters if not p.is_nodes]
    values += [
        f"'{p.name}': $own._texts({p.name if function.takes(p.name) else '[]'})"
        for p in REQUIRED_NODES
    ]
    options = f"{{'function': '{function.name}', {', '.join(values)}}}"
    return (
        f"CREATE MACRO {function.name}(edges, {', '.join(defaults)}) AS TABLE"
        f" SELECT {', '.join(function.columns)}"
        f" FROM $own.{function.rows}(edges, left_col, right_col, {options});\n"
    )


def _read(names: list[str]) -> str:
    paths = [files("duckmbe.sql") / name for name in names]
    return "\n".join(path.read_text("utf-8") for path in paths if path.is_file())


def _filled(text: str, catalog: str, create: str) -> str:
    """$own is the schema of the internal macros, and $scores the arms of a CASE on rank_by."""
    scores = " ".join(f"WHEN '{name}' THEN {ranking.sql}" for name, ranking in RANKINGS.items())
    filled = Template(text).substitute(own=f"{catalog}.main", scores=scores)
    return filled.replace("CREATE MACRO ", create)
