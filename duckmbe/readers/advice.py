"""Errors for a file that could mean several things, with advice that was tried first."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from duckmbe.errors import DuckmbeError
from duckmbe.interface.quoting import literal
from duckmbe.readers.options import ReadOptions

_MOST_TRIALS = 16
_MOST_LISTED = 20


class Choice:
    """Options that settle a doubt one way. `purpose` reads on from them: "to skip it"."""

    def __init__(self, purpose: str = "", /, **settings: Any) -> None:
        self.purpose = purpose
        self.settings = settings

    def then(self, later: "Choice") -> "Choice":
        return Choice(later.purpose or self.purpose, **(self.settings | later.settings))

    def __str__(self) -> str:
        named = [f"{name} := {_written(value)}" for name, value in self.settings.items()]
        return f"{' and '.join(named)} {self.purpose}".strip()


class Doubt(DuckmbeError):
    def __init__(self, reason: str, *choices: Choice, remark: str = "") -> None:
        self.reason, self.choices, self.remark = reason, choices, remark
        super().__init__(f"{reason} Give {_advice(choices)}. {remark}".strip())


def tried(doubt: Doubt, options: ReadOptions, read: Callable[[ReadOptions], object]) -> Doubt:
    """Without the choices that `read` refuses, and with those that need more options completed."""
    remarks, trials = [doubt.remark], iter(range(_MOST_TRIALS))
    failures: list[DuckmbeError] = []

    def sequels(choice: Choice) -> list[Choice]:
        """The ways to complete it, of which an empty one means that it is complete."""
        try:
            if next(trials, None) is not None:
                read(replace(options, **choice.settings))
        except Doubt as further:
            remarks.append(further.remark)
            laters = [later for later in further.choices if _adds_to(choice, later)]
            return [later.then(last) for later in laters for last in sequels(choice.then(later))]
        except DuckmbeError as failure:
            failures.append(failure)
            return []
        return [Choice()]

    found = {choice: ways for choice in doubt.choices if (ways := sequels(choice))}
    if not found and failures:  # another fault has to be mended first
        raise failures[0]
    remark = next(filter(None, remarks), "")
    shared = {_advice(ways) for ways in found.values()}
    if len(found) > 1 and len(shared) == 1 and len(next(iter(found.values()))) > 1:
        return Doubt(doubt.reason, *found, remark=f"With it, give {shared.pop()}. {remark}")
    choices = [choice.then(way) for choice, ways in found.items() for way in ways]
    distinct = {frozenset(choice.settings.items()): choice for choice in reversed(choices)}
    return Doubt(doubt.reason, *(list(distinct.values())[::-1] or doubt.choices), remark=remark)


def _advice(choices: Sequence[Choice]) -> str:
    is_short = all(len(choice.settings) == 1 and not choice.purpose for choice in choices)
    return (" or " if is_short else ", or ").join(map(str, choices))


def listed(names: Sequence[str]) -> str:
    rest = f" and {len(names) - _MOST_LISTED:,} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(map(shown, names[:_MOST_LISTED])) + rest


def shown(text: str) -> str:
    """A file's text in a message: short, and with nothing that a terminal would obey."""
    short = text if len(text) <= 40 else f"{text[:40]}..."
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in short)


def _adds_to(choice: Choice, later: Choice) -> bool:
    agrees = all(choice.settings.get(name, to) == to for name, to in later.settings.items())
    return agrees and bool(later.settings.keys() - choice.settings.keys())


def _written(value: object) -> str:
    if not isinstance(value, str):
        return str(value).lower()
    if re.fullmatch(r"0|[1-9][0-9]{0,8}", value):
        return value
    return literal({"\t": "tab", " ": "space"}.get(value, value))
