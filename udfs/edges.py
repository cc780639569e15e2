"""A graph with its nodes' labels, as the loader leaves it."""

from dataclasses import dataclass
from functools import cached_property

from duckmbe.graph.adjacency import WordArray, identity
from duckmbe.graph.bipartite import Graph, Sides
from duckmbe.graph.pieces import Piece
from duckmbe.udfs.nodes import Nodes
from duckmbe.udfs.times import Clock


@dataclass(frozen=True)
class LabelledGraph:
    graph: Graph
    left: Nodes
    right: Nodes
    required: Sides | None  # None if one of them is not in the graph
    events: tuple[Piece, Clock] | None = None  # with a time column: all rows, repeats included

    @cached_property
    def tables(self) -> tuple[WordArray, WordArray]:
        return self.left.table(is_right=False), self.right.table(is_right=True)

    @cached_property
    def searched(self) -> tuple[Graph, Sides]:
        """The graph and its required nodes. If one is unknown, a graph with no results."""
        if self.required is None:
            return self.graph.emptied(), (identity(0), identity(0))
        return self.graph, self.required
