"""What a caller may say about a file, and what reading it gives."""

from collections import Counter
from dataclasses import dataclass, field

import pyarrow as pa

from duckmbe.errors import DuckmbeError
from duckmbe.interface.request import Options, choice, whole_number

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


@dataclass(frozen=True)
class ReadOptions:
    """None stands for "detect it"."""

    format: str | None = None
    left_col: str | None = None
    right_col: str | None = None
    header: bool | None = None
    delimiter: str | None = None
    encoding: str | None = None
    comment: str | None = None
    skip: int = 0
    sheet: str | None = None

    @classmethod
    def parse(cls, options: Options) -> "ReadOptions":
        given = {name: text for name, text in options.items() if text not in (None, "auto")}
        if "format" in given:
            given["format"] = choice(given, "format", ["edges", "baskets", "matrix", "cxt"])
        if "header" in given:
            given["header"] = choice(given, "header", ["true", "false"]) == "true"
        if "skip" in given:
            given["skip"] = whole_number(given, "skip", least=0)
        if "delimiter" in given:
            given["delimiter"] = _DELIMITER_NAMES.get(given["delimiter"], given["delimiter"])
            if len(given["delimiter"]) != 1 or given["delimiter"] in '"\r\n':
                raise DuckmbeError("the delimiter must be one character, 'tab' or 'space'.")
        try:
            b" ".decode(given.get("encoding", "utf-8"), "ignore")
        except LookupError:
            raise DuckmbeError(
                f"there is no encoding {given['encoding']!r}. Try one like encoding := 'cp1251'."
            ) from None
        return cls(**given)


@dataclass
class Notes:
    """How a file was read, and what in it was not an edge."""

    facts: list[str] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)


@dataclass(frozen=True)
class Edges:
    left: pa.Array
    right: pa.Array
    is_numbered: bool = False  # the left nodes are row numbers, and mean nothing outside the file
