"""What a call asks for, checked."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from duckmbe.algorithms import BICLIQUE_ALGORITHMS, BIPLEX_ALGORITHMS
from duckmbe.errors import DuckmbeError

MAX_THREADS = 4096
# No side is larger, so any greater demand means the same and this one fits a kernel's integers.
_LARGEST_SIZE = 2**31 - 1

Options = Mapping[str, str | None]


@dataclass(frozen=True)
class Request:
    k: int | None = None  # None for bicliques
    min_left: int = 1
    min_right: int = 1
    algorithm: str = "auto"
    device: str = "auto"
    threads: int = 1
    part: int = 0
    parts: int = 1

    @classmethod
    def parse(cls, options: Options) -> "Request":
        """Read a call's parameters, each given as text or as None for NULL."""
        threads = "default_threads" if options["threads"] == "auto" else "threads"
        k = _size(options, "k") if options["family"] == "biplex" else None
        least = str(1 if k is None else 2 * k + 1)
        sizes = {name: least for name in ("min_left", "min_right") if options[name] == "auto"}
        options = {**options, **sizes}
        algorithms = BICLIQUE_ALGORITHMS if k is None else BIPLEX_ALGORITHMS
        return cls(
            k=k,
            min_left=_size(options, "min_left") or 1,
            min_right=_size(options, "min_right") or 1,
            algorithm=choice(options, "algorithm", algorithms),
            device=choice(options, "device", ["auto", "cpu"]),
            threads=whole_number(options, threads, least=1, most=MAX_THREADS),
        )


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
        return text.lower()
    listed = ", ".join(map(repr, choices))
    raise DuckmbeError(f"{name} is {_shown(text)}. Give one of {listed}, or leave it out.")


def _size(options: Options, name: str) -> int:
    return min(whole_number(options, name, least=0), _LARGEST_SIZE)


def _shown(text: str | None) -> str:
    return "NULL" if text is None else text if re.fullmatch(r"[-\d.]+", text) else repr(text)
