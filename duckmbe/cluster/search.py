"""The search that an export runs: read once by the client, and sent once to each worker."""

import dataclasses
import hashlib
import json
import threading
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from duckdb import DuckDBPyConnection

from duckmbe.errors import DuckmbeError
from duckmbe.graph.core import core
from duckmbe.graph.required import around
from duckmbe.interface.connection import internal_schema, register
from duckmbe.interface.functions import FUNCTIONS
from duckmbe.interface.macros import arguments
from duckmbe.interface.parameters import COLUMNS, Parameter
from duckmbe.interface.request import Request
from duckmbe.interface.values import LARGEST_SIZE, UNLIMITED
from duckmbe.planning.planner import prepare
from duckmbe.search.state import Plan
from duckmbe.udfs import owners
from duckmbe.udfs.edges import LabelledGraph
from duckmbe.udfs.stream_signatures import failure_of
from duckmbe.version import VERSION

# Export settles these by itself.
NOT_TAKEN = ("device", "threads", "part", "parts")
_PARAMETERS = [p for p in FUNCTIONS["biplex_counts"].parameters if p.name not in NOT_TAKEN]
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
        graph, required = self.edges.searched
        return prepare(graph, self.request, required)

    def fingerprint(self) -> str:
        """Of the types, the labels and the edges. Stored in manifests, so it must never change."""
        digest = hashlib.sha256(json.dumps(self.types).encode())
        graph = self.edges.graph
        for table, nodes in zip(
            self.edges.tables, (graph.left_origin, graph.right_origin), strict=True
        ):
            digest.update(b"%d;" % len(nodes) + table[nodes, 1:].astype("<i8").tobytes())
        for numbers in graph.left:
            digest.update(numbers.astype("<i4").tobytes())
        return digest.hexdigest()

    def parameters(self) -> dict[str, Any]:
        named = {p.name: getattr(self.request, p.name) for p in _PARAMETERS}
        for side, nodes in ("left", self.edges.left), ("right", self.edges.right):
            named[f"with_{side}"] = sorted(set(nodes.asked), key=str)
            if named[f"max_{side}"] == LARGEST_SIZE:
                named[f"max_{side}"] = None
        return named


def read_search(
    connection: DuckDBPyConnection, edges: str, parameters: Mapping[str, Any], whole: bool
) -> Search:
    """Through the macros of the SQL functions, so that nodes and ids are theirs.

    Unless `whole`, the graph is just the core that the sizes and required nodes allow.
    """
    known = [parameter.name for parameter in (*COLUMNS, *_PARAMETERS)]
    if unknown := parameters.keys() - set(known):
        raise DuckmbeError(f"export has no parameter {min(unknown)}. It takes: {', '.join(known)}.")
    function = FUNCTIONS["biplex_counts" if "k" in parameters else "biclique_counts"]
    own = internal_schema(register(connection))

    def given(parameter: Parameter) -> str:
        return f"${parameter.name}" if parameter.name in parameters else parameter.default

    passed = arguments(function._replace(prunes=not whole), own, given)
    query = f"SELECT job FROM {own}._started($edges, {passed})"
    [(job,)] = connection.execute(query, {"edges": edges, **parameters}).fetchall()
    try:
        if failure := failure_of(stream := owners.look_up(job)):
            raise DuckmbeError(failure.removeprefix("duckmbe: "))
        # A worker's memory is its own affair.
        request = dataclasses.replace(stream.call.request, most_bytes=UNLIMITED)
        loaded = stream.call.load(whole)
    finally:
        owners.free(job)
    if request.needs_gpu:
        raise DuckmbeError("export runs on the CPU. Choose another algorithm.")
    types = [loaded.left.type, loaded.right.type]
    if any(kind.is_opaque for kind in types):
        raise DuckmbeError("export cannot write UNION or VARIANT nodes. Cast them in a view.")
    return Search(
        loaded if whole else _core_of(loaded, request), [kind.name for kind in types], request
    )


def _core_of(edges: LabelledGraph, request: Request) -> LabelledGraph:
    """The loader prunes only roughly, and a fingerprint must not depend on repeated rows."""
    graph, required = edges.searched
    graph = core(around(graph, required) if request.k is None else graph, *request.least_degrees)
    if not graph.holds(required):
        return dataclasses.replace(edges, graph=graph.emptied(), required=None)
    return dataclasses.replace(edges, graph=graph)
