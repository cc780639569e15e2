"""What a call asks for, checked."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from duckmbe.errors import DuckmbeError
from duckmbe.planning.algorithms import BICLIQUE_ALGORITHMS, BIPLEX_ALGORITHMS, GPU_ALGORITHM

MAX_THREADS = 4096
MAX_PARTS = 65_536
RANKINGS = ["edges", "nodes", "balanced"]
# No side is larger, so any greater demand means the same and this one fits a kernel's integers.
_LARGEST_SIZE = 2**31 - 1
_UNLIMITED = 1 << 62

# A call's parameters: text, lists of text, or None for NULL.
Options = Mapping[str, Any]
Labels = tuple[str | None, ...]  # None for a value that is not of the column's type


@dataclass(frozen=True)
class Request:
    k: int | None = None  # None for bicliques
    min_left: int = 1
    min_right: int = 1
    algorithm: str = "auto"
    device: str = "auto"
    threads: int = 1
    with_left: Labels = ()
    with_right: Labels = ()
    part: int = 0
    parts: int = 1
    n: int = 10
    rank_by: str = "edges"
    min_left_degree: int = 1
    min_right_degree: int = 1
    most_bytes: int = _UNLIMITED  # for one thread's search state

    def __post_init__(self) -> None:
        if self.device == "gpu" and self.k is not None:
            raise DuckmbeError("biplexes are searched on the CPU only. Leave device out.")
        if self.device == "gpu" and self.algorithm not in ("auto", GPU_ALGORITHM):
            raise DuckmbeError(
                f"the GPU runs only '{GPU_ALGORITHM}'. Leave algorithm or device out."
            )
        if self.device == "cpu" and self.algorithm == GPU_ALGORITHM:
            raise DuckmbeError(
                f"'{GPU_ALGORITHM}' runs only on the GPU. Leave algorithm or device out."
            )

    @property
    def needs_gpu(self) -> bool:
        return self.device == "gpu" or self.algorithm == GPU_ALGORITHM

    @classmethod
    def parse(cls, options: Options) -> "Request":
        """Read the parameters that the call's function has."""
        fields: dict[str, Any] = {}
        for name in "k", "n", "min_left_degree", "min_right_degree":
            if name in options:
                fields[name] = _size(options, name)
        for name in "min_left", "min_right":
            if options.get(name, "auto") == "auto":
                fields[name] = min(2 * fields.get("k", 0) + 1, _LARGEST_SIZE)
            else:
                fields[name] = _size(options, name) or 1
        algorithms = BIPLEX_ALGORITHMS if "k" in options else [*BICLIQUE_ALGORITHMS, GPU_ALGORITHM]
        for name, choices in [
            ("algorithm", algorithms),
            ("device", ["auto", "cpu", "gpu"]),
            ("rank_by", RANKINGS),
        ]:
            if name in options:
                fields[name] = choice(options, name, choices)
        if "threads" in options:
            name = "default_threads" if options["threads"] == "auto" else "threads"
            fields["threads"] = whole_number(options, name, least=1, most=MAX_THREADS)
        if "parts" in options:
            fields["parts"] = whole_number(options, "parts", least=1, most=MAX_PARTS)
            fields["part"] = whole_number(options, "part", least=0, most=fields["parts"] - 1)
        for side in "left", "right":
            if (labels := options.get(f"{side}_labels", ())) is None:
                raise DuckmbeError(f"with_{side} is NULL. Give a list of nodes, or leave it out.")
            fields[f"with_{side}"] = tuple(labels)
        return cls(**fields, most_bytes=_bytes_in(options.get("memory_limit", "")) // 2)


def whole_number(options: Options, name: str, least: int, most: int | None = None) -> int:
    text = options[name]
    match = re.fullmatch(r"\s*([+-]?[0-9]{1,40})(\.0*)?\s*", text or "")
    if match and least <= (number := int(match[1])) and (most is None or number <= most):
        return number
    allowed = f"{least} or more" if most is None else f"from {least} to {most}"
    raise DuckmbeError(
        f"{name} is {_shown(text)}. Give a whole number, {allowed}, or leave it out."
    )


def choice(options: Options, name: str, choices: Collection[str]) -> str:
    text = options[name]
    if text is not None and text.lower() in choices:
        return str(text.lower())
    listed = ", ".join(map(repr, choices))
    raise DuckmbeError(f"{name} is {_shown(text)}. Give one of {listed}, or leave it out.")


def _size(options: Options, name: str) -> int:
    return min(whole_number(options, name, least=0), _LARGEST_SIZE)


def _bytes_in(setting: str) -> int:
    """DuckDB shows a memory limit as, for one, '18.7 GiB'."""
    match = re.fullmatch(r"([\d.]+) ([KMGT])iB", setting)
    return int(float(match[1]) * 1024 ** ("KMGT".index(match[2]) + 1)) if match else _UNLIMITED


def _shown(text: str | None) -> str:
    return "NULL" if text is None else text if re.fullmatch(r"[-\d.]+", text) else repr(text)
