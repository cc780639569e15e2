"""The SQL text of the macros: the files in sql/, and one macro for each declared function."""

from collections.abc import Callable
from importlib.resources import files
from string import Template

import duckdb

from duckmbe.interface.functions import FUNCTIONS, Function
from duckmbe.interface.parameters import COLUMNS, REQUIRED_NODES, Parameter
from duckmbe.interface.rankings import RANKINGS
from duckmbe.udfs.arrow import VECTOR
from duckmbe.udfs.streams import ROUNDS

_INTERNAL_FILES = ["turns.sql", "nodes.sql", "edges.sql", "rows.sql", "table_cells.sql"]
_PUBLIC_FILES = ["read_edges.sql", "table_edges.sql", "runs.sql"]
# What the internal table macros take, and `arguments` gives.
_CALL = "edges, named, lefts, rights, left_plan, right_plan, options"


def internal(catalog: str, create: str) -> str:
    """The statements of the macros that users do not call, each beginning with `create`."""
    return _filled(_read(_INTERNAL_FILES), catalog, create)


def public(catalog: str, create: str) -> str:
    declared = "".join(map(_definition, FUNCTIONS.values()))
    return _filled(declared + _read(_PUBLIC_FILES), catalog, create)


def arguments(function: Function, own: str, given: Callable[[Parameter], str]) -> str:
    """What follows the edges in a call of an internal table macro. `given` writes a value."""
    parameters = *COLUMNS, *function.parameters
    columns = ", ".join(f"{given(p)}::VARCHAR" for p in parameters if p.name.endswith("_col"))
    options = [f"'function': '{function.name}'"] + [
        f"'{p.name}': " + (f"{own}._texts({given(p)})" if p.is_nodes else f"{given(p)}::VARCHAR")
        for p in parameters
    ]
    nodes, plans = ["[]", "[]"], ["0::TINYINT", "0::TINYINT"]
    for side, parameter in enumerate(REQUIRED_NODES):
        if function.takes(parameter.name):
            nodes[side] = given(parameter)
            plan = "2::BIGINT" if parameter.name in function.narrowed_by else "1::INTEGER"
            plans[side] = f"{own}._plan({nodes[side]}, 0::TINYINT, {plan})"
    return f"[{columns}], {', '.join(nodes + plans)}, {{{', '.join(options)}}}"


def _definition(function: Function) -> str:
    defaults = [f"{p.name} := {p.default}" for p in (*COLUMNS, *function.parameters)]
    passed = arguments(function, "$own", lambda parameter: parameter.name)
    if function.takes("rank_by"):  # taking them out of the options would bind all of those again
        passed += ", n, rank_by"
    return (
        f"CREATE MACRO {function.name}(edges, {', '.join(defaults)}) AS TABLE"
        f" SELECT {', '.join(function.columns)} FROM $own.{function.rows}(edges, {passed});\n"
    )


def _read(names: list[str]) -> str:
    paths = [files("duckmbe.sql") / name for name in names]
    return "\n".join(path.read_text("utf-8") for path in paths)


def _filled(text: str, catalog: str, create: str) -> str:
    own = f"{catalog}.main"
    by_nodes = f"{own}._node_mark(left_node) + {own}._node_mark(right_node)"
    fields = {
        "own": own,  # the schema of the internal macros
        "call": _CALL,
        "scores": " ".join(f"WHEN '{name}' THEN {by.sql}" for name, by in RANKINGS.items()),
        "mark": by_nodes if duckdb.__version__.startswith("1.") else "0::BIGINT",
        "rounds": ROUNDS,
        "vector": VECTOR,
    }
    return Template(text).substitute(fields).replace("CREATE MACRO ", create)
