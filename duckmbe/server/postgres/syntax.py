"""PostgreSQL's raw parse tree, as nested dictionaries. A field that is zero or empty is absent."""

import functools
import json
from collections.abc import Iterator
from typing import Any

import duckdb
import postgast
from postgast.native import lib  # the public `parse` gives up at a depth of about 40 terms

from duckmbe.server.errors import QueryError

Node = dict[str, Any]

# The parser recurses in C, with no check of its own, and this many tokens fit in such a stack.
MAX_TOKENS = 250_000
STACK_BYTES = 128 << 20
_UNRESERVED = 1
_KEYWORD_NAMES = {"A_ArrayExpr": "array", "CoalesceExpr": "coalesce", "RowExpr": "row"}


def parse(text: str) -> Node:
    """Of one statement."""
    if len(text) > MAX_TOKENS and len(duckdb.tokenize(text)) > MAX_TOKENS:
        raise QueryError("54001", f"the statement has over {MAX_TOKENS:,} tokens. Shorten it.")
    result = lib.pg_query_parse(text.encode())
    try:
        if result.error:
            raise QueryError("42601", result.error.contents.message.decode(errors="replace"))
        statements = json.loads(result.parse_tree)["stmts"]
    finally:
        lib.pg_query_free_parse_result(result)
    if len(statements) != 1:
        raise QueryError("42601", "one statement was expected")
    return statements[0]["stmt"]


def opened(node: Node) -> tuple[str, Node]:
    """A node's kind and its fields."""
    return next(iter(node.items()))


def words(nodes: list[Node]) -> list[str]:
    return [node["String"].get("sval", "") if "String" in node else "*" for node in nodes]


def integer(node: Node) -> int | None:
    """The value of a node that is a plain whole number."""
    constant = node.get("A_Const", {})
    return constant["ival"].get("ival", 0) if "ival" in constant else None


def find(tree: Any, kind: str) -> Iterator[Node]:
    pending = [tree]
    while pending:
        node = pending.pop()
        if isinstance(node, list):
            pending += node
        elif isinstance(node, dict):
            if kind in node:
                yield node[kind]
            pending += node.values()


def column_name(node: Node) -> str:
    """What PostgreSQL calls a select item that has no alias."""
    return _name(node)[0]


def _name(node: Node) -> tuple[str, bool]:
    """And whether it is firm: a cast or a CASE lends its name only to what has no firm one."""
    kind, body = opened(node)
    match kind:
        case "ColumnRef" | "FuncCall":
            return words(body.get("fields") or body["funcname"])[-1], True
        case "A_Indirection":
            fields = words([step for step in body["indirection"] if "String" in step])
            return (fields[-1], True) if fields else _name(body["arg"])
        case "CollateClause":
            return _name(body["arg"])
        case "TypeCast":
            inner = _name(body["arg"])
            return inner if inner[1] else (words(body["typeName"]["names"])[-1], False)
        case "CaseExpr":
            inner = _name(body["defresult"]) if "defresult" in body else ("", False)
            return inner if inner[1] else ("case", False)
        case "SubLink" if body["subLinkType"] == "EXPR_SUBLINK":
            return _first_name(body["subselect"]["SelectStmt"]), True
        case "SubLink" if body["subLinkType"] in ("EXISTS_SUBLINK", "ARRAY_SUBLINK"):
            return body["subLinkType"].split("_")[0].lower(), True
        case "MinMaxExpr" | "SQLValueFunction":
            return body["op"].partition("_")[2].removesuffix("_N").lower(), True
        case "GroupingFunc":
            return "grouping", True
        case "A_Expr" if body["kind"] == "AEXPR_NULLIF":
            return "nullif", True
    return _KEYWORD_NAMES.get(kind, "?column?"), kind in _KEYWORD_NAMES


def _first_name(select: Node) -> str:
    if "larg" in select:
        return _first_name(select["larg"])
    if "targetList" not in select:
        return "column1"
    target = select["targetList"][0]["ResTarget"]
    return target.get("name") or column_name(target["val"])


@functools.lru_cache(4096)
def is_reserved(word: str) -> bool:
    """Whether a plain lower-case word needs quotes to be a name."""
    return postgast.scan(word).tokens[0].keyword_kind > _UNRESERVED
