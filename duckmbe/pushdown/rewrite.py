"""The passes, in order."""

from functools import partial

from sqlglot import exp

from duckmbe.pushdown.filters import push_filters
from duckmbe.pushdown.limits import take_tops
from duckmbe.pushdown.text import edited


class Facts:
    """What the text cannot tell. These are the usual answers."""

    ascends = True

    def is_exact(self, call: exp.Anonymous, column: str) -> bool:
        return True


def rewrite(sql: str, facts: Facts) -> str:
    sql = edited(sql, partial(push_filters, is_exact=facts.is_exact))
    if "limit" not in sql.lower():
        return sql
    return edited(sql, partial(take_tops, is_exact=facts.is_exact, ascends=facts.ascends))
