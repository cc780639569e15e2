"""The command behind each table of docs/benchmarks.md."""

import shlex
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple


class Program(NamedTuple):
    """How `benchmarks.compare` runs a peer, and finds the peer's own timing in what it prints."""

    name: str
    arguments: str
    seconds: str | None = None


PEERS = {
    "yardstick": Program("Yardstick", "{edges}", r"(\S+)\s*$"),
    "adambe": Program(
        "AdaMBE", "-i {left_lists} -x {min_left} -y {min_right}", r"Finder, ([\d.]+)"
    ),
    "ambea": Program("AMBEA", "-i {left_lists} -s 5", r"Finder\w*, ([\d.]+)"),
    "mbet": Program("MBET", "{edges} 1", r"avg_time: (\S+)"),
    "mbetm": Program("MBETM", "{edges} 1", r"avg_time: (\S+)"),
    "imces": Program(
        "iMCES", "-f {sided_edges} -l {min_left} -r {min_right} -a 2", r"Total time:(?P<ms>[\d.]+)"
    ),
    "bppivot": Program("BPPivot", "-d {sized_edges} -q {min_left} -k {k}"),
}
# These peers are run by the modules that compare with them.
OTHER_PEERS = "lcm", "cmbs"

_HEADLINE = "youtube", "retail", "euall", "github"
_SMALL = "southern_women", "crime", "unicode", "ucforum", "opsahl", "writer"
_WITH_MINIMUMS = [
    f"{graph}:min_left={left},min_right={right}"
    for graph, sizes in [
        ("youtube", [(5, 5), (10, 3), (3, 10), (10, 10)]),
        ("github", [(20, 5), (10, 10)]),
    ]
    for left, right in sizes
]
_BIPLEXES = [
    f"{graph}:k={k},min_left={size},min_right={size}"
    for graph, cases in [
        ("crime", [(1, 2)]),
        ("ucforum", [(1, 4), (1, 3), (2, 7)]),
        ("writer", [(1, 3)]),
        ("youtube", [(1, 12), (1, 11), (2, 15)]),
    ]
    for k, size in cases
]
_FIVE = ["--rounds", "5"]
_ONE_THREAD = ["--ours", "counts:threads=1"]


class Table(NamedTuple):
    arguments: list[str]  # a module of this package, and its arguments
    with_avx512: bool = True  # where the processor has it


def tables(folder: Path, programs: Mapping[str, Path]) -> dict[str, Table]:
    """A peer that is not among the programs is left out of its tables."""

    def graph(name: str) -> str:
        return str(folder / f"{name}.parquet")

    def given(*peers: str) -> list[str]:
        return [f"--{peer}={programs[peer]}" for peer in peers if peer in programs]

    def command(peer: str) -> str:
        return f"{shlex.quote(str(programs[peer]))} {PEERS[peer].arguments}"

    def compare(cases: Iterable[str], peers: Iterable[str], *options: str) -> list[str]:
        words = ["compare", str(folder), *cases, *options]
        for peer in filter(programs.__contains__, peers):
            name, _, seconds = PEERS[peer]
            words += ["--peer", f"{name}={command(peer)}"]
            words += ["--seconds", f"{name}={seconds}"] if seconds else []
        return words

    def top(graphs: Iterable[str]) -> list[str]:
        cases = [f"{name}:min_left={size},min_right={size}" for name in graphs for size in (3, 8)]
        words = compare(cases, ["imces"], "--ours", "top:threads=1", *_FIVE, "--timeout", "120")
        # Its own timing leaves out reading the file, and peeling and ordering the graph.
        if "imces" in programs:
            words += ["--peer", f"iMCES, whole process={command('imces')}"]
        return words

    published = "adambe", "ambea", "mbet", "mbetm"
    named = [f"counts:threads=1,algorithm={algorithm}" for algorithm in published]
    return {
        "bicliques": Table(compare(_HEADLINE, ["yardstick", "adambe"], *_FIVE)),
        "bicliques-avx2": Table(compare(_HEADLINE, ["yardstick"], *_ONE_THREAD), False),
        "sparse": Table(compare(["writer", "opsahl"], ["adambe"], *_ONE_THREAD, "--rounds", "9")),
        "minimums": Table(compare(_WITH_MINIMUMS, ["adambe"], *_ONE_THREAD)),
        "published": Table(compare(["marvel", "youtube"], published, "--ours", *named)),
        "algorithms": Table(["algorithms", graph("marvel"), graph("youtube")]),
        "top": Table(top([*_SMALL, "marvel", "mushroom", *_HEADLINE])),
        "top-dense": Table(top(["dense/connect", "1000x25@95"])),
        "dense": Table(["dense", str(folder), *given("lcm")]),
        "biplexes": Table(compare(_BIPLEXES, ["bppivot"], *_ONE_THREAD, "counts:threads=2")),
        "biplexes-avx2": Table(compare(_BIPLEXES, ["bppivot"], *_ONE_THREAD), False),
        "biplex-questions": Table(["biplexes", str(folder), *given("cmbs")]),
        **{
            f"groups-{part}": Table(["groups", str(folder), part])
            for part in ("recall", "shuffles", "seconds")
        },
        "lockstep": Table(["lockstep"]),
        "loading": Table(["loading", graph("euall")]),
        "reading": Table(["reading"]),
        "questions": Table(["questions", str(folder), "github"]),
        "scaling": Table(["scaling"]),
        "resources": Table(["resources", graph("github"), graph("ucforum")]),
        "export": Table(["cluster", graph("github")]),
        "server": Table(["server", graph("youtube")]),
    }
