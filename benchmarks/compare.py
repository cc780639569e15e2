"""Time whole SQL queries and peer programs side by side, and print their ratios."""

import argparse
import re
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from duckdb import DuckDBPyConnection

import duckmbe
from benchmarks.common import SUM_OF_MEMBERS, call, load, print_header, print_row, timed
from benchmarks.peers import GRAPH_FILES, Peer, write_graph_files

_OURS = ["counts:threads=1", "counts:threads=2", "rows:threads=2", "text:threads=2"]
_LABELLED = "CREATE TABLE labelled AS SELECT 'user' || a AS a, 'item' || b AS b FROM edges"
_FILLED = (
    "CREATE TABLE edges AS FROM range({}) x(a), range({}) y(b)"
    " WHERE md5_number_lower(a || ' ' || b) % 100 < {}"
)


def main() -> None:
    options = _parse()
    patterns = dict(pair.split("=", 1) for pair in options.seconds)
    commands = dict(pair.split("=", 1) for pair in options.peer)
    peers = {name: Peer(command, patterns.get(name)) for name, command in commands.items()}
    names = [*peers, *options.ours]
    titles = [*peers, *map(_title, options.ours)]
    cases = options.cases or sorted(path.stem for path in options.folder.glob("*.parquet"))
    is_top = options.ours[0].startswith("top")
    print_header(["Seconds", "Most edges" if is_top else "Results", *titles])
    table = []
    for case in cases:
        n_results, seconds = _measure(case, peers, options)
        table.append(seconds)
        print_row(
            _case_title(case), f"{n_results:,}", *(_shown(seconds.get(name)) for name in names)
        )
    print_header(["Column's time over row's (geometric mean)", *titles])
    for base, title in zip(names, titles, strict=True):
        ratios = [
            [row[name] / row[base] for row in table if row.get(name) and row.get(base)]
            for name in names
        ]
        print_row(title, *(statistics.geometric_mean(each) if each else "" for each in ratios))


def _title(ours: str) -> str:
    kind, parameters = _split(ours)
    words = ["Text rows" if kind == "text" else kind.capitalize()]
    if threads := parameters.pop("threads", None):
        words.append("1 thread" if threads == "1" else f"{threads} threads")
    return ", ".join([*words, *parameters.values()])


def _case_title(case: str) -> str:
    graph, parameters = _split(case)
    sizes = [parameters.pop(name, "1") for name in ("min_left", "min_right")]
    words = [graph, *(f"{name} {value}" for name, value in parameters.items())]
    return ", ".join(words if sizes == ["1", "1"] else [*words, " × ".join(sizes)])


def _shown(seconds: float | None) -> object:
    return "no answer" if seconds is None else f"{seconds:.4f}" if seconds < 0.1 else seconds


def _parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds GRAPH.parquet files of edges")
    parser.add_argument(
        "cases",
        nargs="*",
        metavar="GRAPH[:NAME=VALUE,...]",
        help="with k=, biplexes are searched. A graph like 1000x25@95 is generated, 95%% full",
    )
    parser.add_argument(
        "--ours", nargs="+", default=_OURS, metavar="counts|rows|text|top[:NAME=VALUE]"
    )
    fields = ", ".join(f"{{{name}}}" for name in [*GRAPH_FILES, "min_left", "min_right", "k"])
    parser.add_argument(
        "--peer", action="append", default=[], metavar="NAME=COMMAND", help=f"may hold {fields}"
    )
    parser.add_argument(
        "--seconds",
        action="append",
        default=[],
        metavar="NAME=PATTERN",
        help="its group is the peer's own timing: seconds, or milliseconds if named (?P<ms>...)",
    )
    parser.add_argument("--rounds", type=int, default=3, help="the median counts")
    parser.add_argument("--patience", type=float, default=30, help="slower runs are not repeated")
    parser.add_argument("--timeout", type=float, default=600, help="for a peer, in seconds")
    return parser.parse_args()


def _split(text: str) -> tuple[str, dict[str, str]]:
    name, _, pairs = text.partition(":")
    return name, dict(pair.split("=", 1) for pair in pairs.split(",") if pair)


def _query(ours: str, of_case: dict[str, str], table: str | None = None) -> str:
    kind, parameters = _split(ours)
    one, many = ("biplex", "biplexes") if "k" in of_case else ("biclique", "bicliques")
    table = table or ("labelled" if kind == "text" else "edges")
    if kind == "counts":
        return f"SELECT sum({many}) FROM {call(f'{one}_counts', of_case | parameters, table)}"
    if kind == "top":
        source = call(f"top_{many}", {"n": 1} | of_case | parameters, table)
        return f"SELECT max(edge_count), {SUM_OF_MEMBERS} FROM {source}"
    return f"SELECT {SUM_OF_MEMBERS} FROM {call(f'maximal_{many}', of_case | parameters, table)}"


def _warm_up(connection: DuckDBPyConnection, queries: list[str], of_case: dict[str, str]) -> None:
    connection.execute("CREATE TABLE few AS FROM range(9) x(a), range(9) y(b) WHERE a + b < 15")
    if any(ours.startswith("text") for ours in queries):
        connection.execute(_LABELLED)
    for ours in queries:
        timed(connection, _query(ours, of_case | {"min_left": "7", "min_right": "7"}, "few"))


def _load(folder: Path, graph: str) -> DuckDBPyConnection:
    if shape := re.fullmatch(r"(\d+)x(\d+)@(\d+)", graph):
        return duckmbe.connect().execute(_FILLED.format(*shape.groups()))
    return load(folder / f"{graph}.parquet")


def _measure(
    case: str, peers: dict[str, Peer], options: argparse.Namespace
) -> tuple[int, dict[str, float]]:
    graph, parameters = _split(case)
    times: dict[str, list[float]] = {}
    counts = set()
    with _load(options.folder, graph) as connection, tempfile.TemporaryDirectory() as folder:
        _warm_up(connection, options.ours, parameters)
        commands = " ".join(peer.command for peer in peers.values())
        needed = [name for name in GRAPH_FILES if f"{{{name}}}" in commands]
        files = write_graph_files(connection, Path(folder), needed) if needed else {}
        fields = {"min_left": 1, "min_right": 1, "k": 0, **parameters, **files}
        pending = [*options.ours, *peers]
        for _ in range(options.rounds):  # taking turns spreads the machine's drift over all
            for name in pending:
                if name not in peers:
                    if threads := _split(name)[1].get("threads"):  # for loading too
                        connection.execute(f"SET threads = {int(threads)}")
                    seconds, [(count, *_)] = timed(connection, _query(name, parameters))
                    counts.add(count or 0)
                else:
                    try:
                        seconds, printed = peers[name].run(fields, options.timeout)
                    except subprocess.SubprocessError as failure:
                        print(f"{name} on {case}: {failure}", file=sys.stderr)
                        continue
                    if not re.search(rf"\b{min(counts)}\b", printed) and name not in times:
                        print(
                            f"{name} did not print our count on {case}: {printed[-200:]!r}",
                            file=sys.stderr,
                        )
                times.setdefault(name, []).append(seconds)
            pending = [name for name in times if min(times[name]) < options.patience]
    if len(counts) != 1:
        raise SystemExit(f"our own queries disagree on {case}: {counts}")
    return counts.pop(), {name: statistics.median(each) for name, each in times.items()}


if __name__ == "__main__":
    main()
