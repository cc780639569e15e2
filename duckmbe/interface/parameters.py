"""Every parameter of the table functions: its default, its meaning and how it is checked."""

from collections.abc import Callable, Collection
from typing import Any, NamedTuple

from duckmbe.errors import DuckmbeError
from duckmbe.interface.rankings import RANKINGS
from duckmbe.interface.values import LARGEST_SIZE, Options, choice, share, size, whole_number
from duckmbe.planning.algorithms import BICLIQUE_ALGORITHMS, BIPLEX_ALGORITHMS, GPU_ALGORITHM

MAX_THREADS = 4096
MAX_PARTS = 65_536

# Its type tells sql/edges.sql that no node is named. DuckDB 1.5 would make a bare [] INTEGER[].
_NO_NODES = "[]::BIT[]"

Reader = Callable[[Options, str], Any]


class Parameter(NamedTuple):
    name: str
    default: str  # as SQL
    help: str
    read: Reader  # gives the value of the Request's field of that name
    is_nodes: bool = False  # a list of nodes; every other value travels as text

    def defaulting_to(self, default: str) -> "Parameter":
        return self._replace(default=default)


def _as_given(options: Options, name: str) -> Any:
    return options[name]


def _one_of(choices: Collection[str]) -> Reader:
    return lambda options, name: choice(options, name, choices)


def _least_size(options: Options, name: str) -> int:
    if options[name] == "auto":
        return min(2 * size(options, "k") + 1, LARGEST_SIZE) if "k" in options else 1
    return size(options, name) or 1


def _greatest_size(options: Options, name: str) -> int:
    return LARGEST_SIZE if options[name] is None else size(options, name)


def _threads(options: Options, name: str) -> int:
    name = "default_threads" if options[name] == "auto" else name
    return whole_number(options, name, least=1, most=MAX_THREADS)


def _parts(options: Options, name: str) -> int:
    return whole_number(options, name, least=1, most=MAX_PARTS)


def _part(options: Options, name: str) -> int:
    return whole_number(options, name, least=0, most=_parts(options, "parts") - 1)


def _nodes(options: Options, name: str) -> tuple[Any, ...]:
    if options[name] is None:
        raise DuckmbeError(f"{name} is NULL. Give a list of nodes, or leave it out.")
    return tuple(options[name])


def _required(example: str) -> Reader:
    def read(options: Options, name: str) -> Any:
        if options[name] is None:
            raise DuckmbeError(f"{name} is missing. Give it, as in {name} := {example}.")
        return options[name]

    return read


COLUMNS = (
    Parameter("left_col", "NULL", "the column of left nodes", _as_given),
    Parameter("right_col", "NULL", "the column of right nodes", _as_given),
)
K = Parameter("k", "1", "edges that each member may lack", size)
LEAST_SIZES = (
    Parameter("min_left", "1", "least number of left nodes", _least_size),
    Parameter("min_right", "1", "least number of right nodes", _least_size),
)
GREATEST_SIZES = (
    Parameter("max_left", "NULL", "greatest number of left nodes", _greatest_size),
    Parameter("max_right", "NULL", "greatest number of right nodes", _greatest_size),
)
ALGORITHM = Parameter(
    "algorithm", "'auto'", "the algorithm by name", _one_of([*BICLIQUE_ALGORITHMS, GPU_ALGORITHM])
)
BIPLEX_ALGORITHM = ALGORITHM._replace(read=_one_of(BIPLEX_ALGORITHMS))
DEVICE = Parameter("device", "'auto'", "auto, cpu or gpu", _one_of(["auto", "cpu", "gpu"]))
THREADS = Parameter("threads", "'auto'", "searching threads", _threads)
REQUIRED_NODES = (
    Parameter("with_left", _NO_NODES, "a left node that every result must hold", _nodes, True),
    Parameter("with_right", _NO_NODES, "a right node that every result must hold", _nodes, True),
)
SHARE = (
    Parameter("part", "0", "which share of the result, from 0", _part),
    Parameter("parts", "1", "how many shares there are", _parts),
)
LISTS = Parameter(
    "lists",
    "'both'",
    "the member lists to give: both, left, right or none",
    _one_of(["both", "left", "right", "none"]),
)
N = Parameter("n", "10", "at most this many results", size)
RANK_BY = Parameter("rank_by", "'edges'", f"one of {', '.join(RANKINGS)}", _one_of(RANKINGS))
MIN_DENSITY = Parameter("min_density", "0.7", "least share of the possible edges", share)
LEAST_DEGREES = (
    Parameter("min_left_degree", "1", "least degree of a left node", size),
    Parameter("min_right_degree", "1", "least degree of a right node", size),
)
TIMING = (
    Parameter("time_col", "NULL", "the column of times", _required("'bought_at'")),
    Parameter("within", "NULL", "the longest span, such as '1 hour'", _required("'1 hour'")),
)
