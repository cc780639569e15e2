"""The search that an export runs: read once by the client, and sent once to each worker."""

import hashlib
import json
import threading
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from duckdb import DuckDBPyConnection

from duckmbe.errors import DuckmbeError
from duckmbe.interface.connection import internal_schema, register
from duckmbe.interface.functions import FUNCTIONS
from duckmbe.interface.request import Request
from duckmbe.planning.planner import prepare
from duckmbe.search.state import Plan
from duckmbe.udfs.edges import LabelledGraph, Source
from duckmbe.version import VERSION

_PARAMETERS = ["left_col", "right_col", "k", "min_left", "min_right", "algorithm"]
_NODE_LISTS = ["with_left", "with_right"]
_planning = threading.Lock()


@dataclass
class Search:
    edges: LabelledGraph
    types: list[str]  # of the left and right nodes, as DuckDB writes them
    request: Request
    version: str = VERSION

    def __getstate__(self) -> dict[str, Any]:
        """A plan holds addresses, so each process makes its own."""
        return {name: value for name, value in vars(self).items() if name != "_plan"}

    @property
    def plan(self) -> Plan:
        with _planning:
            return self._plan

    @cached_property
    def _plan(self) -> Plan:
        graph, required = self.edges.requiring(self.request.with_left, self.request.with_right)
        return prepare(graph, self.request, required)

    def fingerprint(self) -> str:
        """Of the types, the labels and the edges. Stored in manifests, so it must never change."""
        digest = hashlib.sha256(json.dumps(self.types).encode())
        for table in self.edges.tables:
            digest.update(b"%d;" % len(table) + table[:, 1:].astype("<i8").tobytes())
        for numbers in self.edges.graph.left:
            digest.update(numbers.astype("<i4").tobytes())
        return digest.hexdigest()

    def parameters(self) -> dict[str, Any]:
        named = {name: getattr(self.request, name) for name in _PARAMETERS[2:]}
        return named | {
            name: sorted(set(getattr(self.request, name)), key=str) for name in _NODE_LISTS
        }


def read_search(
    connection: DuckDBPyConnection, edges: str, parameters: Mapping[str, Any]
) -> Search:
    """Through the macros of the SQL functions, so that nodes and ids are theirs."""
    if unknown := parameters.keys() - {*_PARAMETERS, *_NODE_LISTS}:
        known = ", ".join(_PARAMETERS + _NODE_LISTS)
        raise DuckmbeError(f"export has no parameter {min(unknown)}. It takes: {known}.")
    own = internal_schema(register(connection))
    names = [parameters.get("left_col"), parameters.get("right_col")]
    source, arguments = f"{own}._edges(?, ?, ?)", [edges, *names]
    types = [row[1] for row in connection.execute(f"DESCRIBE FROM {source}", arguments).fetchall()]
    options = {name: None if value is None else str(value) for name, value in parameters.items()}
    for side, kind in zip(("left", "right"), types, strict=True):
        query = f"SELECT {own}._labels({own}._texts(?), NULL::{kind})"
        [(options[f"with_{side}"],)] = connection.execute(
            query, [parameters.get(f"with_{side}", [])]
        ).fetchall()
    function = FUNCTIONS["maximal_biplexes" if "k" in options else "maximal_bicliques"]
    request = Request.parse(function, {"min_left": "auto", "min_right": "auto"} | options)
    if request.needs_gpu:
        raise DuckmbeError("export runs on the CPU. Choose another algorithm.")

    handed = f"SELECT {own}._handed(left_node), {own}._handed(right_node) FROM {source}"
    ends = [
        end.combine_chunks() for end in connection.sql(handed, params=arguments).to_arrow_table()
    ]
    [(columns,)] = connection.execute(f"SELECT {own}._column_names(?)", [edges]).fetchall()
    return Search(Source(columns, *names).read(ends), types, request)
