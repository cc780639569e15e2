"""to_char and to_number: PostgreSQL's templates for numbers, in the C locale."""

import re
from decimal import Decimal

from duckmbe.server.errors import QueryError, unsupported
from duckmbe.server.postgres.decimals import rounded
from duckmbe.server.postgres.signatures import declared_in_python

_PIECE = re.compile(r'(?i)"(?:\\.|[^"])*"?|FM|MI|PL|SG|PR|RN|TH|EEEE|.', re.DOTALL)
_SAME = {"D": ".", "G": ","}
_DIGITS = ("9", "0")


def is_for_numbers(form: str) -> bool:
    return bool(re.fullmatch(r'(?i)(?:FM|MI|PL|SG|PR|[^a-z]|[DGSL]|".*")*', form)) and bool(
        re.search("[09]", form)
    )


@declared_in_python("to_char(numeric|int4|int8|float8|float4, text) -> text")
def write_number(text: str, form: str) -> str:
    written = _PIECE.findall(form)
    pieces = [_SAME.get(piece.upper(), piece.upper()) for piece in written]
    if {"RN", "TH", "EEEE", "V", "B", "C"} & set(pieces) or not Decimal(text).is_finite():
        raise unsupported(f"writing {text} by the template {form}")
    is_filled = "FM" not in pieces
    point = pieces.index(".") if "." in pieces else len(pieces)
    places = [at for at, piece in enumerate(pieces) if piece in _DIGITS]
    number = rounded(Decimal(text), sum(at > point for at in places))
    cells = _cells(number.copy_abs(), pieces, places, point, is_filled)
    shown = [at for at, cell in cells.items() if cell.strip()]
    first = min([*shown, point])
    lead, signs = _signs(number < 0, pieces, places, " " * is_filled)
    out = []
    for at, piece in enumerate(pieces):
        if piece == ",":
            cell = "," if at > first else " " * is_filled
        elif piece.startswith('"'):
            cell = re.sub(r"\\(.)", r"\1", written[at][1:].removesuffix('"'))
        else:
            cell = cells.get(at, signs.get(piece, written[at]))
        out.append(lead * (at == first) + cell)
    return "".join(out)


def _cells(
    number: Decimal, pieces: list[str], places: list[int], point: int, is_filled: bool
) -> dict[int, str]:
    """What stands in each digit's place."""
    whole, _, fraction = f"{number:f}".partition(".")
    before, after = [at for at in places if at < point], [at for at in places if at > point]
    is_bare = not is_filled and not fraction.strip("0") and "0" not in pieces[point:]
    whole = "" if whole == "0" and after and before and not is_bare else whole
    if len(whole) > len(before):
        return dict.fromkeys(places, "#")
    first_zero = next((at for at in before if pieces[at] == "0"), point)
    cells = {at: "0" if at >= first_zero else " " * is_filled for at in before}
    cells |= zip(reversed(before), reversed(whole), strict=False)
    cells |= zip(after, fraction, strict=True)
    while after and not is_filled and cells[after[-1]] == "0" and pieces[after[-1]] == "9":
        cells[after.pop()] = ""
    return cells


def _signs(
    is_negative: bool, pieces: list[str], places: list[int], blank: str
) -> tuple[str, dict[str, str]]:
    """What leads the first digit, and what each sign in the template turns into."""
    sign = "-" if is_negative else "+"
    signs = {"FM": "", "L": " ", ".": ".", "SG": sign, "S": sign}
    signs |= {"MI": "-" if is_negative else blank, "PL": blank if is_negative else "+"}
    signs |= {"PR": ">" if is_negative else blank}
    if "S" in pieces and places and pieces.index("S") < places[-1]:
        return sign, signs | {"S": ""}
    if {"S", "SG", "MI"} & set(pieces):
        return "", signs
    return ("<" if "PR" in pieces else "-") if is_negative else blank, signs


@declared_in_python("to_number(text, text) -> numeric")
def read_number(text: str, form: str) -> str:
    """Where the template is too short for the number, PostgreSQL drops digits and this fails."""
    whole, _, fraction = re.sub(r"[^\d.]", "", text).partition(".")
    before, _, after = re.sub(r"[^09.]", "", form.upper().replace("D", ".")).partition(".")
    is_unexpected = "," in text and not re.search("[,Gg]", form)
    if not (whole + fraction).isdecimal() or len(whole) > len(before) or is_unexpected:
        raise QueryError("22P02", f'"{text}" is no number of the form "{form}"')
    if fraction and not after:
        raise QueryError("22P02", f'the template "{form}" has no decimal places for "{text}"')
    return f"{'-' * bool(re.search('[-<]', text))}{whole or 0}.{fraction[: len(after)]}".rstrip(".")
