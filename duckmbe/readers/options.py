"""What a caller may say about a file."""

from dataclasses import dataclass

from duckmbe.errors import DuckmbeError
from duckmbe.interface.values import Options, choice, whole_number

TABLE_FORMATS = ["edges", "baskets", "matrix", "attributes"]
_FORMATS = [*TABLE_FORMATS, "cxt", "gmt", "spmf", "json"]
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_LONGEST_DELIMITER = 8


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
    row_names: bool | None = None
    totals: bool | None = None
    quote: str = '"'
    time_col: str | None = None

    @property
    def names_a_column(self) -> bool:
        return bool(self.left_col or self.right_col)

    @classmethod
    def parse(cls, options: Options) -> "ReadOptions":
        given = {name: text for name, text in options.items() if text not in (None, "auto")}
        if "format" in given:
            given["format"] = choice(given, "format", _FORMATS)
        for name in given.keys() & {"header", "row_names", "totals"}:
            given[name] = choice(given, name, ["true", "false"]) == "true"
        if "skip" in given:
            given["skip"] = whole_number(given, "skip", least=0)
        if (quote := given.get("quote", '"')) not in ('"', "'", ""):
            raise DuckmbeError("the quote must be a double quote, a single quote, or '' for none.")
        if "delimiter" in given:
            given["delimiter"] = _delimiter(given["delimiter"], quote)
        if not (comment := given.get("comment", "")).isprintable() or len(comment) > 100:
            raise DuckmbeError("the comment must be the few characters that such lines begin with.")
        try:
            b" ".decode(given.get("encoding", "utf-8"), "ignore")
        except (LookupError, ValueError):
            raise DuckmbeError(
                f"there is no encoding {given['encoding']!r}. Try one like encoding := 'cp1251'."
            ) from None
        return cls(**given)


def _delimiter(given: str, quote: str) -> str:
    delimiter = _DELIMITER_NAMES.get(given.lower(), given)
    is_word = len(delimiter) > 1 and delimiter.isalnum()  # more likely a name that we lack
    is_text = delimiter.isascii() or delimiter.isprintable()
    is_reserved = bool(set(delimiter) & {quote, "\r", "\n", "\0"})
    if is_word or is_reserved or not is_text or not 1 <= len(delimiter) <= _LONGEST_DELIMITER:
        raise DuckmbeError(
            "the delimiter must be one character, a few signs such as '::', 'tab' or 'space'."
        )
    return delimiter
