"""From the batches of rows that DuckDB hands over to a graph with labelled nodes."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from duckmbe.errors import DuckmbeError
from duckmbe.graph import bipartite
from duckmbe.graph.adjacency import IntArray, WordArray, identity
from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.request import Labels
from duckmbe.udfs.arrow import bigints
from duckmbe.udfs.nodes import Column, Nodes, number_nodes

_NAME_BOTH = "Name both columns: left_col := '...', right_col := '...'."


class Batch(NamedTuple):
    left: Column
    right: Column


@dataclass(frozen=True)
class LabelledGraph:
    graph: Graph
    left: Nodes
    right: Nodes

    @cached_property
    def tables(self) -> tuple[WordArray, WordArray]:
        return self.left.table(is_right=False), self.right.table(is_right=True)

    def requiring(self, lefts: Labels, rights: Labels) -> tuple[Graph, Sides]:
        """The graph and the named nodes' numbers. If one is unknown, a graph with no results."""
        numbers = self.left.numbers_of(lefts), self.right.numbers_of(rights)
        if numbers[0] is None or numbers[1] is None:
            return self.graph.emptied(), (identity(0), identity(0))
        return self.graph, (numbers[0], numbers[1])


def column_of(integers: pa.ChunkedArray, texts: pa.ChunkedArray, keys: pa.ChunkedArray) -> Column:
    """Keep the form that the side came in; the others are all NULL."""
    if texts.null_count == len(texts):
        return Column(integers, None)
    return Column(texts, None if keys.null_count == len(keys) else keys)


@dataclass(frozen=True)
class Source:
    """The columns of the user's table, and which of them the call named."""

    columns: list[str]
    left_name: str | None
    right_name: str | None

    def read(self, batches: list[Batch]) -> LabelledGraph:
        self._check_names()
        self._check_for_row_ids(batches)
        return build_graph(batches)

    def _check_names(self) -> None:
        if len(self.columns) < 2:
            raise DuckmbeError(
                f'the edges have one column, "{self.columns[0]}". Give a table with a column'
                " for each end of an edge; for a file, check its delimiter."
            )
        # Bytes, because DuckDB ignores the case of ASCII letters only.
        known = [column.encode().lower() for column in self.columns]
        for name in self.left_name, self.right_name:
            if name is not None and name.encode().lower() not in known:
                raise DuckmbeError(
                    f'the edges have no column named "{name}".'
                    f" Name one of: {', '.join(self.columns)}."
                )
        first, second = (name.lower() for name in self.columns[:2])
        left, right = (self.left_name or first).lower(), (self.right_name or second).lower()
        if left == right and self.left_name and self.right_name:
            raise DuckmbeError(f'left_col and right_col both name "{left}". Name two columns.')
        if left == right and len(self.columns) > 2:
            raise DuckmbeError(f'it is unclear which column pairs with "{left}". {_NAME_BOTH}')

    def _check_for_row_ids(self, batches: list[Batch]) -> None:
        if len(self.columns) <= 2 or self.left_name or self.right_name:
            return
        firsts = [batch.left for batch in batches]
        if not firsts or any(column.values.null_count for column in firsts):
            return
        values = _joined(firsts).values
        if len(values) > 1 and pc.count_distinct(values).as_py() == len(values):
            raise DuckmbeError(
                f'the first column, "{self.columns[0]}", differs in every row, so it is probably'
                f" a row id. {_NAME_BOTH} The columns are: {', '.join(self.columns)}."
            )


def build_graph(batches: list[Batch]) -> LabelledGraph:
    """Empties the list, so that the rows' memory is free before the graph takes its own."""
    edges = [edges for edges in map(_without_nulls, batches) if len(edges.left.values)]
    batches.clear()
    n_edges = sum(len(batch.left.values) for batch in edges)
    if n_edges > bipartite.MAX_EDGES:
        raise DuckmbeError(
            f"the table has {n_edges:,} edges and the limit is {bipartite.MAX_EDGES:,}."
            " Remove repeated edges, or filter the table first."
        )
    columns = [[batch[side] for batch in edges] for side in range(2)]
    del edges
    (right, right_numbers), (left, left_numbers) = _number(columns.pop()), _number(columns.pop())
    graph = Graph.from_edges(left_numbers, right_numbers, len(left.labels), len(right.labels))
    return LabelledGraph(graph, left, right)


def _number(columns: list[Column]) -> tuple[Nodes, IntArray]:
    if not columns:
        return Nodes(bigints([])), np.empty(0, np.int32)
    return number_nodes(_joined(columns))


def _joined(columns: list[Column]) -> Column:
    values = pa.chunked_array([chunk for column in columns for chunk in column.values.chunks])
    keys = [chunk for column in columns if column.keys for chunk in column.keys.chunks]
    return Column(values, pa.chunked_array(keys) if keys else None)


def _without_nulls(batch: Batch) -> Batch:
    if not batch.left.values.null_count and not batch.right.values.null_count:
        return batch
    is_edge = pc.and_(batch.left.values.is_valid(), batch.right.values.is_valid())
    left, right = (
        Column(values.filter(is_edge), keys and keys.filter(is_edge)) for values, keys in batch
    )
    return Batch(left, right)
