"""Turn filters on a call's result into its parameters, which a macro cannot do for itself."""


def optimize(sql: str) -> str:
    """SQL with the same result, in which size and `list_contains` filters also prune the search.

    Only parameters are added or raised. Text that cannot be parsed or improved comes back as is.
    Nodes are matched by their exact text, so do not use this where a collation is at work.
    """
    lowered = sql.lower()
    if "where" not in lowered or not ("biclique" in lowered or "biplex" in lowered):
        return sql
    from duckmbe.pushdown.rewrite import rewrite  # sqlglot is slow to import

    return rewrite(sql)
