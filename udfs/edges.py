"""From the rows that DuckDB hands over to a graph with labelled nodes."""

from dataclasses import dataclass
from functools import cached_property

import pyarrow as pa
import pyarrow.compute as pc

from duckmbe.errors import DuckmbeError
from duckmbe.graph import bipartite
from duckmbe.graph.adjacency import WordArray, identity
from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.interface.request import Labels
from duckmbe.udfs.nodes import Column, Nodes, number_nodes

_NAME_BOTH = "Name both columns: left_col := '...', right_col := '...'."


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


@dataclass(frozen=True)
class Source:
    """The columns of the user's table, and which of them the call named."""

    columns: list[str]
    left_name: str | None
    right_name: str | None

    def read(self, ends: list[pa.Array]) -> LabelledGraph:
        """Empties the list of both ends' arrays, so that their memory goes as the graph's comes."""
        self._check_names()
        sides = [Column.of(ends.pop(0)), Column.of(ends.pop(0))]
        self._check_for_row_ids(sides[0].values)
        if sides[0].values.null_count or sides[1].values.null_count:
            is_edge = pc.and_(sides[0].values.is_valid(), sides[1].values.is_valid())
            sides = [side.where(is_edge) for side in sides]
        if (n_edges := len(sides[0].values)) > bipartite.MAX_EDGES:
            raise DuckmbeError(
                f"the table has {n_edges:,} edges and the limit is {bipartite.MAX_EDGES:,}."
                " Remove repeated edges, or filter the table first."
            )
        (right, rights), (left, lefts) = number_nodes(sides.pop()), number_nodes(sides.pop())
        graph = Graph.from_edges(lefts, rights, len(left.labels), len(right.labels))
        return LabelledGraph(graph, left, right)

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

    def _check_for_row_ids(self, firsts: pa.Array) -> None:
        if len(self.columns) <= 2 or self.left_name or self.right_name or len(firsts) < 2:
            return
        # A repeat near the top, which real edges nearly always have, spares the full count.
        if all(pc.count_distinct(part).as_py() == len(part) for part in (firsts[:20_000], firsts)):
            raise DuckmbeError(
                f'the first column, "{self.columns[0]}", differs in every row, so it is probably'
                f" a row id. {_NAME_BOTH} The columns are: {', '.join(self.columns)}."
            )
