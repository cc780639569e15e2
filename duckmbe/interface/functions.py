"""Every table function over edges. Its macro, checks, flags and pushdown are derived from this.

Callers may pass parameters by position, so new ones go last. A released function gains no column.
"""

from typing import NamedTuple

from duckmbe.interface import parameters as p
from duckmbe.interface.parameters import Parameter


class Function(NamedTuple):
    name: str
    parameters: tuple[Parameter, ...]  # after the edges and their two columns
    rows: str  # the macro in sql/rows.sql that gives its rows
    columns: tuple[str, ...]  # select items over those rows
    answer: str  # the generator in udfs/answers/ that makes their pages
    prunes: bool = True  # whether edges that no result can hold may be dropped while loading

    def takes(self, name: str) -> bool:
        return any(parameter.name == name for parameter in self.parameters)

    @property
    def narrowed_by(self) -> tuple[str, ...]:
        """The required nodes whose neighbours' edges are all that the search needs."""
        if self.takes("k") or not self.prunes:
            return ()
        # A set of items is maximal or not among all items, whoever holds them.
        return ("with_right",) if self.name == "maximal_itemsets" else ("with_left", "with_right")

    def is_filtered_by(self, name: str) -> bool:
        """Whether the parameter only picks among the rows that the call gives without it."""
        is_support = (self.name, name) == ("maximal_itemsets", "min_left")
        return self.takes("parts") and self.takes(name) and not is_support

    @property
    def column_names(self) -> list[str]:
        return [column.split()[-1] for column in self.columns]


_BICLIQUES = (*p.LEAST_SIZES, p.ALGORITHM, p.DEVICE, p.THREADS, *p.REQUIRED_NODES)
_BIPLEX_SIZES = (p.K, *(size.defaulting_to("'auto'") for size in p.LEAST_SIZES))
_BIPLEXES = (*_BIPLEX_SIZES, p.BIPLEX_ALGORITHM, p.DEVICE, p.THREADS, *p.REQUIRED_NODES)
_ALL_BICLIQUES = (*_BICLIQUES, *p.SHARE, *p.GREATEST_SIZES)
_ALL_BIPLEXES = (*_BIPLEXES, *p.SHARE, *p.GREATEST_SIZES)
_ONE_ENGINE = (*p.LEAST_SIZES, p.THREADS, *p.REQUIRED_NODES)
_GROUPS = (
    p.N.defaulting_to("20"),
    *(size.defaulting_to("3") for size in p.LEAST_SIZES),
    p.MIN_DENSITY,
    p.THREADS,
    *p.REQUIRED_NODES,
)

_SIZES = ("left_size", "right_size")
_RESULT = ("left_nodes", "right_nodes", *_SIZES, "edge_count")
_BICLIQUE = ("id AS biclique_id", *_RESULT)
_BIPLEX = ("id AS biplex_id", *_RESULT, "missing_edges")
_MEMBER = ("side", "left_node", "right_node")
_ESTIMATE = ("low", "high", "seconds", "exact")

_LISTING, _COUNTING = "enumerators:results", "enumerators:counts"

_DECLARED = [
    Function("maximal_bicliques", (*_ALL_BICLIQUES, p.LISTS), "_results", _BICLIQUE, _LISTING),
    Function(
        "biclique_members",
        _ALL_BICLIQUES,
        "_members",
        ("id AS biclique_id", *_MEMBER, *_SIZES),
        _LISTING,
    ),
    Function(
        "biclique_counts", _ALL_BICLIQUES, "_counts", (*_SIZES, "amount AS bicliques"), _COUNTING
    ),
    Function("maximal_biplexes", (*_ALL_BIPLEXES, p.LISTS), "_results", _BIPLEX, _LISTING),
    Function(
        "biplex_members",
        _ALL_BIPLEXES,
        "_members",
        ("id AS biplex_id", *_MEMBER, *_SIZES),
        _LISTING,
    ),
    Function("biplex_counts", _ALL_BIPLEXES, "_counts", (*_SIZES, "amount AS biplexes"), _COUNTING),
    Function(
        "maximal_itemsets",
        (*_ONE_ENGINE, *p.SHARE, *p.GREATEST_SIZES, p.LISTS),
        "_results",
        _BICLIQUE,
        "itemsets:answer",
    ),
    Function(
        "lockstep_bicliques",
        (*p.TIMING, *_ONE_ENGINE, *p.SHARE, *p.GREATEST_SIZES),
        "_timed_results",
        (*_BICLIQUE, "window_starts"),
        "lockstep:answer",
    ),
    Function(
        "top_bicliques",
        (p.N, p.RANK_BY, *_BICLIQUES, *p.GREATEST_SIZES),
        "_best",
        ("rank", *_BICLIQUE),
        "top_bicliques:answer",
    ),
    Function(
        "top_biplexes",
        (p.N, p.RANK_BY, *_BIPLEXES, *p.GREATEST_SIZES),
        "_best",
        ("rank", *_BIPLEX),
        "top_biplexes:answer",
    ),
    Function(
        "top_groups",
        _GROUPS,
        "_groups",
        ("rank", "id AS group_id", *_RESULT, "density", "surprise"),
        "groups:answer",
        prunes=False,
    ),
    Function(
        "group_members",
        _GROUPS,
        "_group_members",
        ("rank", "id AS group_id", *_MEMBER, "edges_inside", "degree"),
        "groups:answer",
        prunes=False,
    ),
    Function(
        "estimate_bicliques",
        _ONE_ENGINE,
        "_estimate",
        ("amount AS bicliques", *_ESTIMATE),
        "estimates:answer",
    ),
    Function(
        "estimate_biplexes",
        (*_BIPLEX_SIZES, p.THREADS, *p.REQUIRED_NODES),
        "_estimate",
        ("amount AS biplexes", *_ESTIMATE),
        "estimates:answer",
    ),
    Function(
        "bipartite_core", p.LEAST_DEGREES, "_stars", ("left_node", "right_node"), "cores:answer"
    ),
]
FUNCTIONS = {function.name: function for function in _DECLARED}
