"""Write demands into the calls' parameter lists."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from sqlglot import exp
from sqlglot.tokens import Token

from duckmbe.interface.functions import FUNCTIONS
from duckmbe.interface.quoting import literal
from duckmbe.pushdown.demands import Demand, whole_number
from duckmbe.pushdown.descent import demands_on_calls
from duckmbe.pushdown.text import Edit, ends_of, named_arguments

# Whether list_contains on that column of the call finds just the node that with_left would.
IsExact = Callable[[exp.Anonymous, str], bool]

_ORDER = ["min_left", "min_right", "max_left", "max_right", "with_left", "with_right"]


def push_filters(statement: exp.Expr, tokens: list[Token], is_exact: IsExact) -> Iterator[Edit]:
    calls, demands = {}, defaultdict(list)
    for call, demand in demands_on_calls(statement):
        calls[id(call)] = call
        demands[id(call)].append(demand)
    for key, call in calls.items():
        yield from _edits_of_call(call, demands[key], tokens, is_exact)


def is_met(call: exp.Anonymous, demand: Demand) -> bool:
    """Whether the call's parameters already leave no row that fails the demand."""
    given = (named_arguments(call) or {}).get(demand.parameter or "")
    if isinstance(demand.amount, str):
        nodes = given.expressions if isinstance(given, exp.Array) else []
        return any(isinstance(node, exp.Literal) and node.name == demand.amount for node in nodes)
    number = whole_number(given) if given else _default(call, demand.parameter)
    if number is None:
        return False
    return number >= demand.amount if demand.kind == "min" else number <= demand.amount


def _default(call: exp.Anonymous, parameter: str | None) -> int | None:
    """The least size that a call has when it gives none."""
    if parameter not in ("min_left", "min_right"):
        return None
    is_biplex = FUNCTIONS[call.name.lower()].takes("k")
    k = whole_number((named_arguments(call) or {}).get("k", exp.Literal.number(int(is_biplex))))
    return None if k is None else 2 * k + 1


def _edits_of_call(
    call: exp.Anonymous, demands: list[Demand], tokens: list[Token], is_exact: IsExact
) -> Iterator[Edit]:
    # Shares are cut from the search that the parameters define, so they would change.
    if (named := named_arguments(call)) is None or "parts" in named:
        return
    added = []
    for name in filter(FUNCTIONS[call.name.lower()].is_filtered_by, _ORDER):
        unmet = [d for d in demands if d.parameter == name and not is_met(call, d)]
        if not unmet:
            continue
        kind, given = unmet[0].kind, named.get(name)
        if kind == "with":
            if given is None and is_exact(call, unmet[0].column):
                nodes = sorted({literal(str(demand.amount)) for demand in unmet})
                added.append(f"{name} := [{', '.join(nodes)}]")
            continue
        bound = (max if kind == "min" else min)(int(demand.amount) for demand in unmet)
        if given is None and (kind == "max" or _default(call, name) is not None):
            added.append(f"{name} := {bound}")
        elif given is not None and whole_number(given) is not None and "start" in given.meta:
            yield given.meta["start"], given.meta["end"] + 1, str(bound)
    if added:
        end, _ = ends_of(call, tokens)
        yield end, end, "".join(f", {parameter}" for parameter in added)
