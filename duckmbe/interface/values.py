"""Read a parameter's value from its text, or say what is wrong with it."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from duckmbe.errors import DuckmbeError

# No side is larger, so any greater demand means the same and this one fits a kernel's integers.
LARGEST_SIZE = 2**31 - 1
UNLIMITED = 1 << 62

# A call's parameters: text, lists, or None for NULL.
Options = Mapping[str, Any]


def whole_number(options: Options, name: str, least: int, most: int | None = None) -> int:
    text = options[name]
    match = re.fullmatch(r"\s*([+-]?[0-9]{1,40})(\.0*)?\s*", text or "")
    if match and least <= (number := int(match[1])) and (most is None or number <= most):
        return number
    allowed = f"{least} or more" if most is None else f"from {least} to {most}"
    raise _wrong(name, text, f"a whole number, {allowed}")


def size(options: Options, name: str) -> int:
    return min(whole_number(options, name, least=0), LARGEST_SIZE)


def share(options: Options, name: str) -> float:
    text = options[name]
    if re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*", text or "") and 0 < float(text) <= 1:
        return float(text)
    raise _wrong(name, text, "a number above 0 and at most 1")


def choice(options: Options, name: str, choices: Collection[str]) -> str:
    text = options[name]
    if text is not None and text.lower() in choices:
        return str(text.lower())
    raise _wrong(name, text, f"one of {', '.join(map(repr, choices))}")


def bytes_in(setting: str) -> int:
    """DuckDB shows a memory limit as, for one, '18.7 GiB'."""
    match = re.fullmatch(r"([\d.]+) ([KMGT])iB", setting)
    return int(float(match[1]) * 1024 ** ("KMGT".index(match[2]) + 1)) if match else UNLIMITED


def _wrong(name: str, text: str | None, wanted: str) -> DuckmbeError:
    shown = "NULL" if text is None else text if re.fullmatch(r"[-\d.]+", text) else repr(text)
    return DuckmbeError(f"{name} is {shown}. Give {wanted}, or leave it out.")
