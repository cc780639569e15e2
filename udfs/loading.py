"""From the vectors that DuckDB's threads hand over to a graph.

A row is kept as two node numbers, and a label once. Labels are put in order only after the rows
that no result can hold are gone.
"""

import threading
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from duckmbe.errors import DuckmbeError
from duckmbe.graph import bipartite
from duckmbe.graph.adjacency import IntArray
from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.graph.pieces import Piece, Pile
from duckmbe.interface.request import Labels
from duckmbe.udfs.arrow import VECTOR, from_numpy, repeated, to_numpy
from duckmbe.udfs.batching import Batch, Batcher
from duckmbe.udfs.columns import Columns
from duckmbe.udfs.declaring import CORRELATED, Vector
from duckmbe.udfs.edges import LabelledGraph
from duckmbe.udfs.nodes import NodeType
from duckmbe.udfs.sides import Side
from duckmbe.udfs.times import Clock

# What sql/edges.sql adds to a row's job. The last row also says whether all edges were fed.
_EDGE, _WANTED_LEFT, _WANTED_RIGHT, _LAST_OF_ALL, _LAST_OF_SOME = range(5)

_GRAPH_BYTES_PER_EDGE = 32  # while both sides' lists are built


class Loader:
    def __init__(self, columns: Columns, most_bytes: int, asked: tuple[Labels, Labels]) -> None:
        self._columns, self._most_bytes = columns, most_bytes
        self.clock = Clock()
        self._sides = Side(asked[0]), Side(asked[1])
        self._lock = threading.Lock()
        self._batcher = Batcher()
        self._pile = Pile()
        self._lacks_lefts = False
        self._is_partial = False
        self._n_unbatched = 0

    @property
    def n_fed(self) -> int:
        return self._batcher.n_rows + self._n_unbatched

    def feed(self, job: int, vectors: tuple[Vector, ...]) -> None:
        """Each row's job and role, its two nodes, and perhaps its time. Any thread may call."""
        jobs, of_edges = vectors[0], repeated(job)
        if not jobs.equals(of_edges if len(jobs) == VECTOR else of_edges[: len(jobs)]):
            roles = to_numpy(jobs.chunk(0)) - job
            self._take(self._without_others(roles, _columns_of([vectors[1:]])))
            with self._lock:
                self._n_unbatched += len(jobs)
        elif batch := self._batcher.add(vectors[1:]):
            with self._batcher.working():
                self._take(_columns_of(batch))

    def finish(
        self, types: tuple[NodeType, NodeType], least_degrees: tuple[int, int]
    ) -> LabelledGraph:
        """The graph, perhaps without nodes of lower degree. The loader is spent."""
        if batch := self._batcher.rest():
            self._take(_columns_of(batch))
        degrees = self._pile.degrees(self._sides[0].count, self._sides[1].count)
        self._check_guess(types, degrees)
        if any(kind.has_spellings for kind in types):  # one node may still have several numbers
            least_degrees = 0, 0
        pile, sides = self._pile, list(self._sides)
        del self._pile, self._sides, batch
        stays = pile.prune(degrees, least_degrees)
        self._check_size(pile.count, sides[0].nbytes + sides[1].nbytes)
        left, left_names, lefts = sides.pop(0).in_order(types[0], stays[0])
        right, right_names, rights = sides.pop(0).in_order(types[1], stays[1])
        rows = pile.renamed(left_names, right_names)
        graph = Graph.from_edges(rows.lefts, rows.rights, len(left.labels), len(right.labels))
        required = None if lefts is None or rights is None else (lefts, rights)
        events = (rows, self.clock) if self._columns.time else None
        return LabelledGraph(graph, left, right, required, events)

    def _take(self, columns: list[pa.Array]) -> None:
        if self._columns.time and len(columns) == 2:  # its type passed for SQL's mark of "no time"
            columns.append(pa.nulls(len(columns[0])))
        lefts, rights = map(_numbered, self._sides, columns)
        piece = Piece(lefts, rights, self.clock.ticks(columns[2]) if len(columns) > 2 else None)
        if any(column.null_count for column in columns):
            is_edge = np.all([_is_valid(column) for column in columns], axis=0)
            piece = piece.take(np.flatnonzero(is_edge))
        with self._lock:
            self._pile.add(piece)
            self._lacks_lefts |= columns[0].null_count > 0
        self._check_memory(self._pile.nbytes + sum(side.nbytes for side in self._sides))

    def _without_others(self, roles: NDArray[Any], columns: list[pa.Array]) -> list[pa.Array]:
        """Note the rows that are no edges, and drop them."""
        if not len(others := np.flatnonzero(roles)):
            return columns
        if roles[others].min() < _EDGE or roles[others].max() > _LAST_OF_SOME:
            raise DuckmbeError(CORRELATED)
        if np.any(roles[others] == _LAST_OF_SOME):  # `|=` could undo another thread's write
            self._is_partial = True
        for side, role, column in zip(
            self._sides, (_WANTED_LEFT, _WANTED_RIGHT), columns, strict=False
        ):
            side.wanted += [column[row].as_py() for row in others[roles[others] == role].tolist()]
        first, stop = int(others[0]), int(others[-1]) + 1
        if stop - first == len(others):  # as a rule they come together, and slices are quick
            return [pa.concat_arrays([column[:first], column[stop:]]) for column in columns]
        rows = from_numpy(np.flatnonzero(roles == _EDGE))
        return [column.take(rows) for column in columns]

    def _check_guess(self, types: tuple[NodeType, NodeType], degrees: Sides) -> None:
        """SQL feeds only some of the edges where it has seen that neither case holds."""
        if not self._columns.are_guessed or not (n_edges := self._pile.count):
            return
        if any(kind.name == "BOOLEAN" for kind in types):
            raise self._columns.refuse_flags()
        if self._is_partial:
            return
        if n_edges > 1 and degrees[0].max() == 1 and not self._lacks_lefts:
            raise self._columns.refuse_row_ids()
        flags = [self._sides[at].flags(types[at], degrees[at] > 0) for at in range(2)]
        if flags[0] and flags[1] and 0 in flags[0] | flags[1]:
            raise self._columns.refuse_flags()

    def _check_size(self, n_edges: int, label_bytes: int) -> None:
        if n_edges > bipartite.MAX_EDGES:
            raise DuckmbeError(
                f"the table has {n_edges:,} edges and the limit is {bipartite.MAX_EDGES:,}."
                " Remove repeated edges, or filter the table first."
            )
        self._check_memory(_GRAPH_BYTES_PER_EDGE * n_edges + label_bytes)

    def _check_memory(self, n_bytes: int) -> None:
        if n_bytes > self._most_bytes:
            raise DuckmbeError(
                f"the graph needs more than memory_limit, {self._most_bytes / 1e6:,.0f} MB."
                " Raise that or the minimum sizes, or filter the edges."
            )


def _columns_of(batch: Batch) -> list[pa.Array]:
    return [_joined([vector.chunk(0) for vector in column]) for column in zip(*batch, strict=True)]


def _joined(vectors: list[pa.Array]) -> pa.Array:
    """Text comes out as large_string, which holds any amount. Arrow cannot select from views."""
    kind = vectors[0].type
    if kind not in (pa.string(), pa.string_view()):
        return pa.concat_arrays(vectors)
    column = pa.chunked_array(vectors)
    if kind == pa.string() and column.get_total_buffer_size() < 2**31:
        return column.combine_chunks().cast(pa.large_string())  # one cast is quicker than many
    return column.cast(pa.large_string()).combine_chunks()


def _is_valid(column: pa.Array) -> NDArray[np.bool_]:
    return to_numpy(pc.is_valid(column).cast(pa.uint8()), np.bool_)


def _numbered(side: Side, labels: pa.Array) -> IntArray:
    """What stands in the place of a NULL is arbitrary."""
    if len(labels) and not labels.null_count:
        return side.number(labels)
    numbers = np.empty(len(labels), np.int32)
    if labels.null_count < len(labels):
        numbers[_is_valid(labels)] = side.number(labels.drop_null())
    return numbers
