-- The parts of PostgreSQL's catalog that clients read. duckmbe/server/catalog.py fills these four.
CREATE TABLE _served (database VARCHAR, owner VARCHAR);
CREATE TABLE _types (
    oid INT, name VARCHAR, size SMALLINT, category VARCHAR, sql_name VARCHAR, element INT, listed INT
);
CREATE TABLE _relations (
    oid INT, schema VARCHAR, name VARCHAR, kind VARCHAR, comment VARCHAR, definition VARCHAR
);
CREATE TABLE _columns (
    relation INT, place SMALLINT, name VARCHAR, type INT, modifier INT, is_required BOOLEAN
);

-- Derived from those: pg_catalog.
CREATE TABLE pg_namespace AS
SELECT oid::INT AS oid, nspname, 10 AS nspowner, NULL::VARCHAR[] AS nspacl FROM (
    VALUES (11, 'pg_catalog'), (12, 'information_schema')
    UNION ALL
    SELECT 2199 + row_number() OVER (ORDER BY schema_name != 'main', schema_name), schema_name
    FROM duckdb_schemas() JOIN _served ON database_name = database
) schemas(oid, nspname);

CREATE TABLE pg_database AS
SELECT
    1 AS oid, database AS datname, 10 AS datdba, 6 AS encoding, 'C' AS datcollate, 'C' AS datctype,
    false AS datistemplate, true AS datallowconn, -1 AS datconnlimit, 0 AS datlastsysoid,
    0 AS dattablespace, NULL::VARCHAR[] AS datacl
FROM _served;

CREATE TABLE pg_roles AS
SELECT
    10 AS oid, owner AS rolname, false AS rolsuper, true AS rolinherit, false AS rolcreaterole,
    false AS rolcreatedb, true AS rolcanlogin, false AS rolreplication, false AS rolbypassrls,
    -1 AS rolconnlimit, NULL::TIMESTAMPTZ AS rolvaliduntil
FROM _served;

CREATE TABLE pg_user AS
SELECT owner AS usename, 10 AS usesysid, false AS usecreatedb, false AS usesuper FROM _served;

CREATE TABLE pg_am AS SELECT 2 AS oid, 'heap' AS amname, 't' AS amtype;

CREATE TABLE pg_class AS
SELECT
    r.oid, name AS relname, n.oid AS relnamespace, 0 AS reltype, 0 AS reloftype, 10 AS relowner,
    if(kind = 'r', 2, 0) AS relam, 0 AS reltablespace, 0 AS relpages, -1::FLOAT AS reltuples,
    0 AS reltoastrelid, false AS relhasindex, false AS relisshared, 'p' AS relpersistence,
    kind AS relkind, (SELECT count(*) FROM _columns WHERE relation = r.oid)::SMALLINT AS relnatts,
    0::SMALLINT AS relchecks, false AS relhasrules, false AS relhastriggers,
    false AS relhassubclass, false AS relrowsecurity, false AS relforcerowsecurity,
    true AS relispopulated, 'd' AS relreplident, false AS relispartition,
    NULL::VARCHAR[] AS relacl, NULL::VARCHAR[] AS reloptions, NULL::VARCHAR AS relpartbound
FROM _relations r JOIN pg_namespace n ON nspname = schema;

CREATE TABLE pg_attribute AS
SELECT
    relation AS attrelid, c.name AS attname, type AS atttypid, -1 AS attstattarget, size AS attlen,
    place AS attnum, (element != 0)::INT AS attndims, modifier AS atttypmod, 'p' AS attstorage,
    '' AS attcompression, is_required AS attnotnull, false AS atthasdef, '' AS attidentity,
    '' AS attgenerated, false AS attisdropped, true AS attislocal, 0 AS attinhcount,
    0 AS attcollation, NULL::VARCHAR[] AS attacl, NULL::VARCHAR[] AS attoptions,
    NULL::VARCHAR[] AS attfdwoptions
FROM _columns c JOIN _types ON oid = type;

CREATE TABLE pg_type AS
SELECT
    oid, name AS typname, 11 AS typnamespace, 10 AS typowner, size AS typlen, 'b' AS typtype,
    category AS typcategory, true AS typisdefined, ',' AS typdelim, 0 AS typrelid,
    element AS typelem, listed AS typarray, if(element = 0, name || 'in', 'array_in') AS typinput,
    if(element = 0, 0, 1) AS typreceive, false AS typnotnull, 0 AS typbasetype, -1 AS typtypmod,
    0 AS typndims, 0 AS typcollation, NULL::VARCHAR AS typdefault
FROM _types;

-- Drivers know an array type by the function that receives it.
CREATE TABLE pg_proc AS
SELECT
    oid, proname, 11 AS pronamespace, 10 AS proowner, 'f' AS prokind, false AS proretset,
    0 AS prorettype, NULL::INT[] AS proargtypes, NULL::INT[] AS proallargtypes,
    NULL::VARCHAR[] AS proargmodes, NULL::VARCHAR[] AS proargnames
FROM (VALUES (0, 'recv'), (1, 'array_recv')) receivers(oid, proname);

CREATE TABLE pg_description AS
SELECT oid AS objoid, 1259 AS classoid, 0 AS objsubid, comment AS description
FROM _relations WHERE comment IS NOT NULL;

CREATE TABLE pg_tables AS
SELECT schema AS schemaname, name AS tablename, owner AS tableowner
FROM _relations, _served WHERE kind = 'r';

CREATE TABLE pg_views AS
SELECT schema AS schemaname, name AS viewname, owner AS viewowner, definition
FROM _relations, _served WHERE kind = 'v';

CREATE TABLE pg_settings AS
FROM (VALUES ('max_index_keys', '32'), ('default_transaction_isolation', 'read committed'))
    settings(name, setting);

-- Always empty, but queries join them.
CREATE TABLE pg_attrdef (oid INT, adrelid INT, adnum SMALLINT, adbin VARCHAR);
CREATE TABLE pg_auth_members (roleid INT, member INT);
CREATE TABLE pg_index (indexrelid INT, indrelid INT, indisprimary BOOLEAN, indkey SMALLINT[]);
CREATE TABLE pg_collation (oid INT, collname VARCHAR, collnamespace INT);
CREATE TABLE pg_enum (oid INT, enumtypid INT, enumsortorder FLOAT, enumlabel VARCHAR);
CREATE TABLE pg_range (rngtypid INT, rngsubtype INT, rngmultitypid INT);
CREATE TABLE pg_tablespace (oid INT, spcname VARCHAR);
CREATE TABLE pg_inherits (inhrelid INT, inhparent INT, inhseqno INT, inhdetachpending BOOLEAN);
CREATE TABLE pg_shdescription (objoid INT, classoid INT, description VARCHAR);
CREATE TABLE pg_matviews (schemaname VARCHAR, matviewname VARCHAR, definition VARCHAR);
CREATE TABLE pg_stat_user_tables (relid INT, schemaname VARCHAR, relname VARCHAR, n_live_tup BIGINT);
CREATE TABLE pg_sequence (
    seqrelid INT, seqstart BIGINT, seqincrement BIGINT, seqmax BIGINT, seqmin BIGINT,
    seqcache BIGINT, seqcycle BOOLEAN
);
CREATE TABLE pg_constraint (
    oid INT, conname VARCHAR, connamespace INT, contype VARCHAR, conrelid INT, contypid INT,
    conindid INT, confrelid INT, conkey SMALLINT[], confkey SMALLINT[]
);

-- information_schema.
CREATE TABLE information_schemata AS
SELECT database AS catalog_name, nspname AS schema_name, owner AS schema_owner
FROM pg_namespace, _served;

CREATE TABLE information_tables AS
SELECT
    database AS table_catalog, schema AS table_schema, name AS table_name,
    if(kind = 'r', 'BASE TABLE', 'VIEW') AS table_type
FROM _relations, _served;

CREATE TABLE information_views AS
SELECT
    database AS table_catalog, schema AS table_schema, name AS table_name,
    definition AS view_definition
FROM _relations, _served WHERE kind = 'v';

CREATE TABLE information_columns AS
SELECT
    database AS table_catalog, schema AS table_schema, r.name AS table_name, c.name AS column_name,
    place::INT AS ordinal_position, NULL::VARCHAR AS column_default,
    if(is_required, 'NO', 'YES') AS is_nullable, if(element = 0, sql_name, 'ARRAY') AS data_type,
    NULL::INT AS character_maximum_length,
    if(modifier > 0, (modifier - 4) >> 16, NULL) AS numeric_precision,
    if(modifier > 0, (modifier - 4) & 65535, NULL) AS numeric_scale,
    NULL::INT AS datetime_precision, 'pg_catalog' AS udt_schema, t.name AS udt_name,
    'NO' AS is_identity, 'NEVER' AS is_generated
FROM _columns c JOIN _relations r ON r.oid = relation JOIN _types t ON t.oid = type, _served;

CREATE TABLE information_character_sets AS SELECT 'UTF8' AS character_set_name;

-- Functions. Their parameters are named so that no column of a caller's query is mistaken for one.
CREATE MACRO _bare(given_) AS replace(regexp_replace(given_::VARCHAR, '^.*\.', ''), '"', '');
CREATE MACRO to_regclass(given_) AS coalesce(
    TRY_CAST(given_ AS INT),
    if($own._bare(given_) = 'pg_class', 1259, NULL),
    (
        SELECT min(r_.oid) FROM $own._relations r_
        WHERE replace(given_::VARCHAR, '"', '') IN (r_.name, r_.schema || '.' || r_.name)
    )
);
CREATE MACRO to_regtype(given_) AS
    (SELECT min(t_.oid) FROM $own._types t_ WHERE $own._bare(given_) IN (t_.name, t_.sql_name));
CREATE MACRO to_regnamespace(given_) AS
    (SELECT min(n_.oid) FROM $own.pg_namespace n_ WHERE n_.nspname = $own._bare(given_));
CREATE MACRO to_regproc(given_) AS $own._bare(given_);
CREATE MACRO from_regclass(given_) AS (SELECT r_.name FROM $own._relations r_ WHERE r_.oid = given_);
CREATE MACRO from_regtype(given_) AS (SELECT t_.sql_name FROM $own._types t_ WHERE t_.oid = given_);
CREATE MACRO from_regnamespace(given_) AS
    (SELECT n_.nspname FROM $own.pg_namespace n_ WHERE n_.oid = given_);
CREATE MACRO from_regproc(given_) AS given_;

CREATE MACRO format_type(type_, modifier_) AS $own.from_regtype(type_) || if(
    modifier_ > 0, format('({},{})', (modifier_ - 4) >> 16, (modifier_ - 4) & 65535), ''
);
CREATE MACRO pg_table_is_visible(table_) AS
    table_ IN (SELECT r_.oid FROM $own._relations r_ WHERE r_.schema IN current_schemas(true));
CREATE MACRO pg_get_viewdef(view_, pretty_ := false) AS
    (SELECT r_.definition FROM $own._relations r_ WHERE r_.oid = view_ AND r_.kind = 'v');
CREATE MACRO obj_description(object_, catalog_ := NULL) AS
    (SELECT r_.comment FROM $own._relations r_ WHERE r_.oid = object_);
CREATE MACRO pg_get_userbyid(user_) AS (SELECT s_.owner FROM $own._served s_);
CREATE MACRO pg_get_keywords() AS TABLE SELECT keyword_name AS word FROM duckdb_keywords();
CREATE MACRO pg_encoding_to_char(encoding_) AS 'UTF8';
CREATE MACRO array_upper(list_, dimension_) AS len(list_);
CREATE MACRO quote_ident(name_) AS if(
    regexp_full_match(name_, '[a-z_][a-z0-9_]*'), name_, '"' || replace(name_, '"', '""') || '"'
);
