"""Functions about the session and the catalog."""

import json
from functools import partial

from duckmbe.server.catalog import OWNER_OID, Catalog
from duckmbe.server.errors import QueryError
from duckmbe.server.postgres import casts
from duckmbe.server.postgres.constants import array_text, constant
from duckmbe.server.postgres.context import Context
from duckmbe.server.postgres.emulated import emulated
from duckmbe.server.postgres.functions.strings import name_parts, quote_ident
from duckmbe.server.postgres.signatures import (
    constant_text,
    declare,
    declare_all,
    declared,
    declared_in_python,
)
from duckmbe.server.postgres.values import Value, null
from duckmbe.server.settings import VERSION_TEXT
from duckmbe.server.types import BY_NAME, BY_OID, INT4, NAME, NUMERIC, REFERENCES, TEXT

_FACTS = {
    "version() -> text": lambda _context: VERSION_TEXT,
    "current_user session_user current_role user getpgusername() -> name": (
        lambda context: context.catalog.user
    ),
    "current_database current_catalog() -> name": lambda context: context.catalog.database,
    "current_schema() -> name": lambda context: context.path[0],
    "pg_backend_pid() -> int4": lambda context: str(context.process_id),
    "pg_postmaster_start_time pg_conf_load_time() -> timestamptz": (
        lambda context: context.catalog.started
    ),
}
for _form, _fact in _FACTS.items():
    _kind = BY_NAME[_form.split()[-1]]
    declare(_form, lambda context, kind=_kind, fact=_fact: constant(kind, fact(context)))

# There is one user, who can read everything, and nothing has an index, a default or a trigger.
declare_all(
    {
        "pg_type_is_visible pg_function_is_visible pg_collation_is_visible(oid) -> bool": "true",
        "pg_has_role(any, any, any?) -> bool": "true",
        "pg_is_in_recovery() -> bool": "false",
        "pg_is_other_temp_schema pg_relation_is_publishable(oid) -> bool": "false",
        "pg_my_temp_schema() -> oid": "CAST(0 AS BIGINT)",
        "pg_relation_size pg_table_size pg_indexes_size(regclass, text?) -> int8": "0",
        "pg_total_relation_size(regclass) -> int8": "0",
        "pg_database_size pg_tablespace_size(any) -> int8": "0",
        "pg_stat_get_numscans pg_stat_get_live_tuples(oid) -> int8": "0",
        "pg_advisory_unlock_all() -> void": "''",
        "pg_encoding_to_char(int4) -> name": "'UTF8'",
        "pg_client_encoding getdatabaseencoding() -> name": "'UTF8'",
        "pg_tablespace_location(oid) -> text": "''",
        "inet_server_addr inet_client_addr() -> text": "CAST(NULL AS VARCHAR)",
        "inet_server_port inet_client_port() -> int4": "NULL",
    }
)
_DEFINITIONS = """
    expr indexdef constraintdef triggerdef ruledef partkeydef partition_constraintdef functiondef
    function_arguments function_identity_arguments function_result serial_sequence
    statisticsobjdef statisticsobjdef_columns
"""
for _name in [*(f"pg_get_{what}" for what in _DEFINITIONS.split()), "shobj_description"]:
    declare(f"{_name}(any, ...) -> text", lambda *_: null(TEXT))
_GUARDED = "table any_column column schema database sequence function type tablespace"
for _thing in _GUARDED.split():
    declare(
        f"has_{_thing}_privilege(any, ...) -> bool",
        lambda _context, *values: f"regexp_matches({values[-1].sql}, '(?i)select|usage|connect')",
    )


@declared("pg_get_userbyid(oid) -> name")
def _user(context: Context, _oid: Value) -> Value:
    return constant(NAME, context.catalog.user)


@declared("current_schemas(bool) -> _name")
def _schemas(context: Context, with_implicit: Value) -> Value:
    implicit = ["pg_catalog"] * (constant_text(with_implicit, "that argument") == "t")
    return constant(NAME.array, array_text([*implicit, *context.path]))


@declared("current_setting(text, bool?) -> text")
def _setting(context: Context, name: Value, is_optional: Value | None = None) -> Value:
    text = constant_text(name, "a setting's name")
    if is_optional and is_optional.text == "t" and not context.settings.knows(text):
        return null(TEXT)
    return constant(TEXT, context.settings.get(text)[1])


@declared("set_config(text, text, bool) -> text", role="lenient")
def _set(context: Context, name: Value, value: Value, is_local: Value) -> Value:
    if not name.is_null:
        text = None if value.is_null else constant_text(value, "a setting's value")
        context.changes.append(
            (constant_text(name, "a setting's name"), text, is_local.text == "t")
        )
    return value


@declared("pg_typeof(any) -> regtype", role="lenient")
def _type_of(_context: Context, value: Value) -> Value:
    return constant(BY_NAME["regtype"], str(value.kind.oid))


@declared("pg_table_is_visible(oid) -> bool")
def _is_visible(context: Context, oid: Value) -> str:
    catalog, path = context.catalog, context.path
    visible = [str(r.oid) for r in catalog.served if catalog.find([r.name], path) is r]
    return f"list_contains(CAST([{', '.join(visible)}] AS BIGINT[]), {oid.sql})"


@declared("format_type(oid, int4) -> text", role="lenient")
def _format_type(context: Context, oid: Value, modifier: Value) -> Value:
    given = Value(f"coalesce({modifier.sql}, -1)", INT4)
    return casts.in_python(context, "type_name", TEXT, oid, given)


@emulated
def type_name(oid: str, modifier: str = "-1") -> str:
    if (kind := BY_OID.get(int(oid))) is None:
        return "-" if oid == "0" else "???"
    scalar, packed, limits = kind.element or kind, int(modifier) - 4, ""
    if packed >= 0:
        limits = f"({packed >> 16},{packed & 0xFFFF})" if scalar is NUMERIC else f"({packed})"
    return scalar.sql_name + limits + "[]" * bool(kind.element)


@declared_in_python("pg_get_viewdef(regclass, bool?) -> text")
def view_definition(catalog: Catalog, oid: str, _is_pretty: str = "") -> str | None:
    relation = catalog.by_oid.get(int(oid))
    return relation.definition if relation and relation.kind == "v" else None


@declared_in_python("obj_description(oid, name?) -> text")
def relation_comment(catalog: Catalog, oid: str, _catalog_name: str = "") -> str | None:
    return relation.comment if (relation := catalog.by_oid.get(int(oid))) else None


@declared_in_python("col_description(oid, int4) -> text")
def column_comment(catalog: Catalog, oid: str, place: str) -> str | None:
    columns = relation.columns if (relation := catalog.by_oid.get(int(oid))) else []
    return columns[int(place) - 1].comment if 1 <= int(place) <= len(columns) else None


@declared_in_python("pg_size_pretty(int8|numeric) -> text")
def pretty_size(text: str) -> str:
    size, units = float(text), ["bytes", "kB", "MB", "GB", "TB", "PB"]
    while abs(size) + 0.5 >= 10240 and units[1:]:
        size, units = size / 1024, units[1:]
    return f"{int(size + (0.5 if size > 0 else -0.5))} {units[0]}"


def _names(catalog: Catalog, kind: str) -> dict[int, str]:
    return {
        "regnamespace": {oid: name for name, oid in catalog.schema_oids.items()},
        "regproc": {oid: name for name, oid in catalog.routines.items()},
        "regrole": {OWNER_OID: catalog.user},
        "regtype": {oid: type_name(str(oid)) for oid in BY_OID},
    }[kind]


@emulated
def name_of_reference(catalog: Catalog, kind: str, oid: str, path: str) -> str:
    if kind != "regclass":
        return _names(catalog, kind).get(int(oid), "-" if oid == "0" else oid)
    if (relation := catalog.by_oid.get(int(oid))) is None:
        return "-" if oid == "0" else oid
    is_visible = catalog.find([relation.name], json.loads(path)) is relation
    return ".".join(map(quote_ident, [relation.schema, relation.name][is_visible:]))


@emulated
def reference_by_name(catalog: Catalog, text: str, kind: str, path: str, mode: str) -> str | None:
    if text.isdecimal() or text == "-":
        return text.replace("-", "0")
    if kind == "regclass":
        relation = catalog.find(name_parts(text), json.loads(path))
        oid = relation and relation.oid
    else:
        known = {name: oid for oid, name in _names(catalog, kind).items()}
        if kind == "regtype":
            known |= {"int": INT4.oid, "decimal": NUMERIC.oid}
            known |= {k.name: k.oid for k in BY_OID.values()}
            known |= {f"{k.element.name}[]": k.oid for k in BY_OID.values() if k.element}
        name = text.removeprefix("pg_catalog.").partition("(")[0]
        oid = known.get(name.strip('"') if '"' in name else name.lower())
    if oid is None and mode == "strict":
        what, state = ("relation", "42P01") if kind == "regclass" else (kind[3:], "42704")
        raise QueryError(state, f'{what} "{text}" does not exist')
    return None if oid is None else str(oid)


def _looked_up(name: str, context: Context, text: Value) -> Value:
    arguments = (constant(TEXT, word) for word in (name, context.path_text, "or null"))
    return casts.in_python(context, "reference_by_name", BY_NAME[name], text, *arguments)


for _kind in REFERENCES:
    declare(f"to_{_kind.name}(text) -> {_kind.name}", partial(_looked_up, _kind.name))
