"""Tell what separates the cells of a text."""

import re
from collections import Counter

from duckmbe.readers.advice import Choice, Doubt

COMMENT = r"^[#%](\s|[#%]|$)"
_USUAL = "\t;,|"
_SAMPLE_CHARACTERS = 200_000
_SAMPLE_LINES = 2000
# These count only if nearly every line has them. A longer one goes before its parts.
_RARE = [
    *("|~|", "~|~", ":::", "|||", "-->", "<->", "::", "||", "->", "=>", "--", "~~", "##", "@@"),
    *("$$", "^^", "<>", "<SEP>", "\x01", "\x1f", "¦", "§"),
]
_LAST_RESORT = ":~^"


def detect_delimiter(text: str, quote: str) -> str:
    text = text[:_SAMPLE_CHARACTERS]
    if quote:  # a quote opens a cell only at its start, unlike the one in 12" or O'Neil
        text = re.sub(rf"(?<!\w){quote}(?>(?:[^{quote}]|{quote}{quote})*){quote}", "q", text)
    lines = text.split("\n")[:_SAMPLE_LINES]
    lines = lines[:-1] if len(lines) > 2 else lines  # the last may be cut short
    lines = [line.strip(" ") for line in lines if line.strip() and not re.match(COMMENT, line)]
    if not lines:
        return " "
    shares = {d: sum(d in line.strip() for line in lines) / len(lines) for d in _USUAL}
    best = max(shares.values())
    leaders = [delimiter for delimiter in _USUAL if shares[delimiter] == best]
    n_words = [len(line.split()) for line in lines]
    is_spaced = len(set(n_words[len(lines) // 2 :])) == 1 and n_words[-1] > 1
    if rare := _rare_delimiter(lines, is_spaced):
        return rare
    mixes_tabs_and_spaces = leaders == ["\t"] and best < 1 and len(set(n_words)) == 1
    if best < (0.5 if is_spaced else 0.05) or (is_spaced and mixes_tabs_and_spaces):
        return " "
    if Counter(line.count(leaders[0]) for line in lines).most_common(1)[0][1] < 0.8 * len(lines):
        # Among rows of unequal length, being on more lines proves little.
        leaders = [d for d in _USUAL if d in leaders or shares[d] >= 0.5]
    if len(leaders) > 1 and leaders[0] != "\t":
        commas_are_decimal = not any(re.search(r"\D,|,\D", line) for line in lines)
        if leaders != [";", ","] or not commas_are_decimal:
            raise _several(leaders)
    return leaders[0]


def _rare_delimiter(lines: list[str], is_spaced: bool) -> str | None:
    body = lines[1:] if len(lines) > 2 else lines  # there may be a title
    sign = next((sign for sign in _RARE if _is_common(body, sign)), None)
    if sign is None:
        is_alone = not any(re.search(rf"[\s{_USUAL}]", line) for line in body)
        signs = _LAST_RESORT if is_alone else ""
        return next((sign for sign in signs if all(line.count(sign) == 1 for line in body)), None)
    # Names hold these too: "Gene::7<tab>Compound::9", "a--b,c". And || may be an empty cell.
    others = [line.replace(sign, "x") for line in body]
    words = [word for line in body for word in line.split()]
    if sign.strip("|") == "" and any("|" in line.replace(sign, "") for line in lines):
        return None
    if len(words) > len(body) and all(word.count(sign) == 1 and word != sign for word in words):
        return None
    rivals = [d for d in _USUAL if sum(d in line for line in others) >= len(others) / 2]
    is_word = all(f" {sign} " in line for line in body)
    if not rivals:
        if is_spaced and not is_word and sign[0] not in _USUAL:
            raise _several([sign, " "])
        return sign
    if not _is_regular(others, rivals[0]):
        return sign if _is_regular(body, sign) and rivals[0] != "\t" else None
    if (sign in lines[0]) != (rivals[0] in lines[0]):  # the header decides
        return sign if sign in lines[0] else None
    if is_word and rivals[0] != "\t":
        raise _several([sign, *rivals])
    return None


def _is_common(lines: list[str], sign: str) -> bool:
    return sign in lines[len(lines) // 2] + lines[0] and (
        sum(sign in line.strip(sign) for line in lines) >= 0.9 * len(lines)
    )


def _is_regular(lines: list[str], sign: str) -> bool:
    return len({line.count(sign) for line in lines}) == 1


def _several(delimiters: list[str]) -> Doubt:
    choices = [Choice(delimiter=delimiter) for delimiter in delimiters]
    return Doubt("its lines hold several possible delimiters.", *choices)
