"""Declare functions and operators, and choose among those of one name as PostgreSQL does.

A signature reads `name other_name(text, int4?, ...) -> text`. `?` marks what may be left out, and
`...` repeats the last type. `any` takes every type as it is. `item` and `array` take one type
and its array. `a|b` declares it once for each, and `same` then gives that type.
"""

import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from duckmbe.server.errors import QueryError, unsupported
from duckmbe.server.postgres import casts
from duckmbe.server.postgres.context import Context
from duckmbe.server.postgres.emulated import emulated
from duckmbe.server.postgres.values import Value, listed, null, stored
from duckmbe.server.types import BY_NAME, INTEGERS, NUMERIC, TEXT, UNKNOWN, PgType

# A template of SQL, or a function of the caller and the arguments that gives SQL or a Value.
Body = str | Callable[..., "str | Value"]
B = TypeVar("B", bound=Callable[..., Any])
_FORM = re.compile(r"(.+?)\((.*)\) -> (\w+)")
_OPEN_TYPES = ("any", "item", "array")


class Signature(NamedTuple):
    takes: tuple[str, ...]
    gives: str
    body: Body
    role: str  # strict (NULL for any NULL), lenient, aggregate, window or rows
    is_variadic: bool

    def wanted(self, count: int) -> tuple[str, ...] | None:
        extra = count - len(self.takes)
        fits = extra == 0 or (extra > 0 and self.is_variadic)
        return self.takes + self.takes[-1:] * extra if fits else None


SIGNATURES: dict[str, list[Signature]] = defaultdict(list)


def declare(form: str, body: Body, role: str = "strict") -> None:
    """In a template, {0} is the first argument, {all} lists them and {name} is the function's."""
    found = _FORM.fullmatch(form)
    assert found, form
    names, parameters, gives = found.groups()
    types = [word for word in parameters.split(", ") if word not in ("", "...")]
    choices = next((word.rstrip("?").split("|") for word in types if "|" in word), [""])
    least = sum(not word.endswith("?") for word in types)
    for name, choice, count in itertools.product(
        names.split(), choices, range(least, len(types) + 1)
    ):
        takes = [choice if "|" in t or t == "same" else t.rstrip("?") for t in types[:count]]
        SIGNATURES[name].append(
            Signature(
                tuple(takes),
                choice if gives == "same" else gives,
                body.replace("{name}", name) if isinstance(body, str) else body,
                role,
                parameters.endswith("...") and count == len(types),
            )
        )


def declare_all(templates: dict[str, str], role: str = "strict") -> None:
    for form, template in templates.items():
        declare(form, template, role)


def declared(*forms: str, role: str = "strict") -> Callable[[B], B]:
    def decorate(body: B) -> B:
        for form in forms:
            declare(form, body, role)
        return body

    return decorate


def declared_in_python(*forms: str) -> Callable[[B], B]:
    """For an emulated function."""

    def decorate(function: B) -> B:
        for form in forms:
            kind = BY_NAME[form.split()[-1]]

            def body(context: Context, *arguments: Value, kind: PgType = kind) -> Value:
                return casts.in_python(context, function.__name__, kind, *arguments)

            declare(form, body)
        return emulated(function)

    return decorate


def constant_text(value: Value, what: str) -> str:
    if value.text is None:
        raise unsupported(f"{what} that is not a constant")
    return value.text


class Match(NamedTuple):
    signature: Signature
    arguments: list[Value]
    kind: PgType  # of the result

    def value(self, caller: Any) -> Value:
        """The caller is the Context, or for an aggregate or window function its Clauses."""
        body, arguments = self.signature.body, self.arguments
        if self.signature.role == "strict" and any(value.is_null for value in arguments):
            return null(self.kind)
        if isinstance(body, str):
            made = body.format(*(value.sql for value in arguments), all=listed(arguments))
        else:
            made = body(caller, *arguments)  # type: ignore[assignment]
        if isinstance(made, Value):
            return made
        is_scaled = NUMERIC in (self.kind, self.kind.element)
        scale = max((value.scale for value in arguments), default=0) if is_scaled else 0
        if self.kind in INTEGERS and self.signature.role != "rows":  # DuckDB's are mostly wider
            return replace(stored(made, self.kind), plain=f"({made})")
        return Value(f"({made})", self.kind, scale)


def resolve(context: Context, name: str, arguments: Sequence[Value]) -> Match:
    candidates = [
        (_merit(name, wanted, arguments), -place, signature, wanted)
        for place, signature in enumerate(SIGNATURES.get(name, []))
        if (wanted := signature.wanted(len(arguments))) is not None and _fits(wanted, arguments)
        if not (_is_operator(name) and "any" in wanted and any(v.kind.element for v in arguments))
    ]
    if not candidates:
        raise missing(name, arguments)
    *_, signature, wanted = max(candidates)
    item = _item_kind(wanted, arguments) or TEXT
    kinds = BY_NAME | {"item": item, "array": item.array}
    given = [
        casts.settled(context, value) if want == "any" else casts.cast(context, value, kinds[want])
        for want, value in zip(wanted, arguments, strict=True)
    ]
    is_linked = [want in ("item", "array") for want in wanted]
    scale = max((value.scale for value in itertools.compress(given, is_linked)), default=0)
    given = [casts.rescaled(v, scale) if on else v for v, on in zip(given, is_linked, strict=True)]
    return Match(
        signature, given, given[0].kind if signature.gives == "any" else kinds[signature.gives]
    )


def missing(name: str, arguments: Sequence[Value]) -> QueryError:
    kinds = [value.kind.sql_name for value in arguments]
    if _is_operator(name):
        what = "operator " + " ".join([*kinds[:-1], name, kinds[-1]])
    else:
        what = f"function {name}({', '.join(kinds)})"
    return QueryError("42883", f"{what} does not exist on this server. A cast may help.")


def _is_operator(name: str) -> bool:
    return not re.match(r"\w", name)


def _item_kind(wanted: Sequence[str], arguments: Sequence[Value]) -> PgType | None:
    """What `item` stands for, or None if the arguments disagree."""
    items = []
    for want, value in zip(wanted, arguments, strict=True):
        if want in ("item", "array") and value.kind is not UNKNOWN:
            if (want == "array") != bool(value.kind.element):
                return None
            items.append(null(value.kind.element or value.kind))
    try:
        return casts.common_kind(items, "")
    except QueryError:
        return None


def _fits(wanted: Sequence[str], arguments: Sequence[Value]) -> bool:
    return _item_kind(wanted, arguments) is not None and all(
        want in _OPEN_TYPES or casts.is_implicit(value.kind, BY_NAME[want])
        for want, value in zip(wanted, arguments, strict=True)
    )


def _merit(name: str, wanted: Sequence[str], arguments: Sequence[Value]) -> tuple[int, ...]:
    known = [value.kind for value in arguments if value.kind is not UNKNOWN]
    pairs = [(BY_NAME.get(w), value.kind) for w, value in zip(wanted, arguments, strict=True)]
    guessed = [want for want, kind in pairs if want and kind is UNKNOWN]
    return (
        # An operator's untyped side is first taken to be of the other side's type.
        _is_operator(name) and len(known) == 1 and all(want == known[0] for want, _ in pairs),
        sum(want == kind for want, kind in pairs),
        sum(w in casts.PREFERRED and w != k and w.category == k.category for w, k in pairs if w),
        sum(want.category == "S" for want in guessed),
        sum(want in casts.PREFERRED for want in guessed),
    )
