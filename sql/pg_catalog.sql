-- The rows of PostgreSQL's catalog. duckmbe/server/catalog.py fills these first tables.
CREATE TABLE _served (database VARCHAR, owner VARCHAR);
CREATE TABLE _schemas (oid INT, name VARCHAR);
CREATE TABLE _routines (oid INT, name VARCHAR);
CREATE TABLE _types (
    oid INT, name VARCHAR, size SMALLINT, category VARCHAR, sql_name VARCHAR, element INT,
    listed INT, reader INT, writer INT, receiver INT, sender INT
);
CREATE TABLE _relations (
    oid INT, schema VARCHAR, name VARCHAR, kind VARCHAR, comment VARCHAR, definition VARCHAR
);
CREATE TABLE _columns (
    relation INT, place SMALLINT, name VARCHAR, type INT, modifier INT, is_required BOOLEAN,
    comment VARCHAR
);

-- Derived from those. A column of pg_catalog_relations.sql that is left out here reads as NULL, or
-- in pg_catalog as 0 or false where its type has one. A relation that is left out is empty.
CREATE TABLE pg_namespace AS SELECT oid, name AS nspname, 10 AS nspowner FROM _schemas;

CREATE TABLE pg_database AS
SELECT
    1 AS oid, database AS datname, 10 AS datdba, 6 AS encoding, 'c' AS datlocprovider,
    'C' AS datcollate, 'C' AS datctype, true AS datallowconn, -1 AS datconnlimit,
    1663 AS dattablespace
FROM _served;

CREATE TABLE pg_tablespace AS SELECT 1663 AS oid, 'pg_default' AS spcname, 10 AS spcowner;

CREATE TABLE pg_roles AS
SELECT 10 AS oid, owner AS rolname, true AS rolinherit, true AS rolcanlogin, -1 AS rolconnlimit
FROM _served;

CREATE TABLE pg_user AS SELECT owner AS usename, 10 AS usesysid FROM _served;

CREATE TABLE pg_am AS SELECT 2 AS oid, 'heap' AS amname, 't' AS amtype;

CREATE TABLE pg_class AS
SELECT
    r.oid, r.name AS relname, s.oid AS relnamespace, 10 AS relowner, if(kind = 'r', 2, 0) AS relam,
    -1 AS reltuples, 'p' AS relpersistence, kind AS relkind,
    (SELECT count(*) FROM _columns WHERE relation = r.oid) AS relnatts, true AS relispopulated,
    'd' AS relreplident
FROM _relations r JOIN _schemas s ON s.name = schema;

CREATE TABLE pg_attribute AS
SELECT
    relation AS attrelid, c.name AS attname, type AS atttypid, -1 AS attstattarget, size AS attlen,
    place AS attnum, element != 0 AS attndims, modifier AS atttypmod, 'p' AS attstorage,
    'i' AS attalign, is_required AS attnotnull, true AS attislocal
FROM _columns c JOIN _types ON oid = type
ORDER BY relation, place;

CREATE TABLE pg_type AS
SELECT
    oid, name AS typname, 11 AS typnamespace, 10 AS typowner, size AS typlen,
    size BETWEEN 1 AND 8 AS typbyval, if(category = 'P', 'p', 'b') AS typtype,
    category AS typcategory, true AS typisdefined, ',' AS typdelim, element AS typelem,
    listed AS typarray, reader AS typinput, writer AS typoutput, receiver AS typreceive,
    sender AS typsend, 'i' AS typalign, if(size < 0, 'x', 'p') AS typstorage, -1 AS typtypmod
FROM _types;

CREATE TABLE pg_proc AS
SELECT oid, name AS proname, 11 AS pronamespace, 10 AS proowner, 'f' AS prokind FROM _routines;

CREATE TABLE pg_description AS
SELECT oid AS objoid, 1259 AS classoid, place AS objsubid, comment AS description
FROM (
    SELECT oid, 0 AS place, comment FROM _relations
    UNION ALL SELECT relation, place, comment FROM _columns
)
WHERE comment IS NOT NULL;

CREATE TABLE pg_tables AS
SELECT schema AS schemaname, name AS tablename, owner AS tableowner
FROM _relations, _served WHERE kind = 'r';

CREATE TABLE pg_views AS
SELECT schema AS schemaname, name AS viewname, owner AS viewowner, definition
FROM _relations, _served WHERE kind = 'v';

-- A view, since listing the zones takes a while.
CREATE VIEW pg_timezone_names AS
SELECT name, abbrev, utc_offset, is_dst FROM system.main.pg_timezone_names();

-- information_schema.
CREATE TABLE information_information_schema_catalog_name AS
SELECT database AS catalog_name FROM _served;

CREATE TABLE information_schemata AS
SELECT database AS catalog_name, name AS schema_name, owner AS schema_owner FROM _schemas, _served;

CREATE TABLE information_tables AS
SELECT
    database AS table_catalog, schema AS table_schema, name AS table_name,
    if(kind = 'r', 'BASE TABLE', 'VIEW') AS table_type, 'NO' AS is_insertable_into, 'NO' AS is_typed
FROM _relations, _served;

CREATE TABLE information_views AS
SELECT
    database AS table_catalog, schema AS table_schema, name AS table_name,
    definition AS view_definition, 'NONE' AS check_option, 'NO' AS is_updatable,
    'NO' AS is_insertable_into
FROM _relations, _served WHERE kind = 'v';

CREATE TABLE information_columns AS
SELECT
    database AS table_catalog, schema AS table_schema, r.name AS table_name, c.name AS column_name,
    place AS ordinal_position, if(is_required, 'NO', 'YES') AS is_nullable,
    if(element = 0, sql_name, 'ARRAY') AS data_type,
    CASE
        WHEN modifier > 0 THEN (modifier - 4) >> 16
        WHEN t.name LIKE 'int_' THEN 8 * size
        WHEN t.name LIKE 'float_' THEN if(size = 4, 24, 53)
    END AS numeric_precision,
    CASE WHEN t.name = 'numeric' THEN 10 WHEN category = 'N' THEN 2 END AS numeric_precision_radix,
    CASE WHEN modifier > 0 THEN (modifier - 4) & 65535 WHEN t.name LIKE 'int_' THEN 0 END
        AS numeric_scale,
    CASE WHEN t.name = 'date' THEN 0 WHEN category IN ('D', 'T') THEN 6 END AS datetime_precision,
    database AS udt_catalog, 'pg_catalog' AS udt_schema, t.name AS udt_name,
    place AS dtd_identifier, 'NO' AS is_self_referencing, 'NO' AS is_identity,
    'NO' AS identity_cycle, 'NEVER' AS is_generated, 'NO' AS is_updatable
FROM _columns c JOIN _relations r ON r.oid = relation JOIN _types t ON t.oid = type, _served
ORDER BY relation, place;

CREATE TABLE information_table_privileges AS
SELECT
    owner AS grantor, owner AS grantee, database AS table_catalog, schema AS table_schema,
    name AS table_name, 'SELECT' AS privilege_type, 'NO' AS is_grantable, 'YES' AS with_hierarchy
FROM _relations, _served;

CREATE TABLE information_role_table_grants AS FROM information_table_privileges;

CREATE TABLE information_enabled_roles AS SELECT owner AS role_name FROM _served;

CREATE TABLE information_character_sets AS
SELECT 'UTF8' AS character_set_name, 'UCS' AS character_repertoire, 'UTF8' AS form_of_use;
