-- How nodes travel to Python and back. There are three routes, chosen by the column's type:
--   integers  as they are;
--   texts     VARCHAR as it is; its relatives, such as ENUM, behind a key;
--   others    behind a key, and back as places in a list of values.
-- A key is the hexadecimal form of bytes that sort and match as the values do, then a space.
-- In each set of overloads the first argument only picks one, since it would be cast.
-- VARIANT casts to every type, so it stands beside the catch-all.

CREATE MACRO _route
    (kind BIGINT) AS 'integers', (kind VARCHAR) AS 'texts',
    (kind VARIANT) AS 'others', (kind) AS 'others';

-- Their text does not tell their values apart, so the values stay in DuckDB.
CREATE MACRO _is_opaque(node) AS regexp_matches(typeof(node), 'UNION|VARIANT');

-- One value may have several texts: 0.0 and -0.0, 1 day and 24 hours.
CREATE MACRO _has_spellings(node) AS
    regexp_matches(typeof(node), 'UNION|VARIANT|INTERVAL|FLOAT|DOUBLE');

CREATE MACRO _as_text(node) AS CASE
    -- Ids come from this text, so it must not follow the TimeZone setting.
    WHEN typeof(node) = 'TIMESTAMP WITH TIME ZONE' THEN coalesce(
        make_timestamp(epoch_us(TRY_CAST(node AS TIMESTAMPTZ)))::VARCHAR || '+00', node::VARCHAR
    )
    ELSE node::VARCHAR
END;

-- The empty second part makes it a BLOB for short types too.
CREATE MACRO _sort_key(node) AS hex(create_sort_key(node, 'ASC NULLS LAST', '', 'ASC NULLS LAST'));

CREATE MACRO _handed_other(node) AS CASE
    WHEN typeof(node) = 'UUID' THEN node::VARCHAR
    -- Sort keys tell equal values of these types apart.
    WHEN regexp_matches(typeof(node), 'UNION|VARIANT|INTERVAL')
        THEN printf('%016X ', rank() OVER (ORDER BY node ASC NULLS LAST)) || node::VARCHAR
    ELSE $own._sort_key(node) || ' ' || $own._as_text(node)
END;

CREATE MACRO _handed
    (kind BIGINT, node) AS node,
    (kind VARCHAR, node) AS CASE
        WHEN typeof(node) = 'VARCHAR' THEN node::VARCHAR
        ELSE $own._sort_key(node) || ' ' || node::VARCHAR
    END,
    (kind VARIANT, node) AS $own._handed_other(node),
    (kind, node) AS $own._handed_other(node);

-- An aggregate: a list of the column's type. It is NULL unless that is opaque; then a node's rank
-- is its place in it.
CREATE MACRO _kept_other(node) AS
    CASE WHEN $own._is_opaque(first(node)) THEN list(node ORDER BY node ASC NULLS LAST) END;

CREATE MACRO _kept
    (kind BIGINT, node) AS cast_to_type(NULL, [first(node)]),
    (kind VARCHAR, node) AS cast_to_type(NULL, [first(node)]),
    (kind VARIANT, node) AS $own._kept_other(node),
    (kind, node) AS $own._kept_other(node);

-- The way back, first for a whole page: its lists of members, and the values that they point to.
CREATE MACRO _page_lists
    (kind BIGINT, kept, numbers, texts) AS cast_to_type(numbers, [kept]),
    (kind VARCHAR, kept, numbers, texts) AS cast_to_type(texts, [kept]),
    (kind VARIANT, kept, numbers, texts) AS numbers,
    (kind, kept, numbers, texts) AS numbers;

CREATE MACRO _page_values
    (kind BIGINT, kept, texts) AS NULL::INTEGER,
    (kind VARCHAR, kept, texts) AS NULL::INTEGER,
    (kind VARIANT, kept, texts) AS coalesce(kept, cast_to_type(texts, kept)),
    (kind, kept, texts) AS coalesce(kept, cast_to_type(texts, kept));

-- Then for one row.
CREATE MACRO _members_of
    (kind INTEGER, members, page_values) AS members,
    (kind, members, page_values) AS list_select(page_values, members);

-- What with_left or with_right names: a list, or one node alone.
CREATE MACRO _texts(nodes) AS CASE
    WHEN nodes IS NULL OR ends_with(typeof(nodes), ']') THEN TRY_CAST(nodes AS VARCHAR[])
    ELSE [nodes::VARCHAR]
END;

-- NULL if the cast of the given text has rounded it.
CREATE MACRO _unrounded(given, node) AS CASE
    -- A FLOAT comes back from a client as a DOUBLE.
    WHEN coalesce(
        TRY_CAST(given AS DOUBLE) IN (TRY_CAST(node::VARCHAR AS DOUBLE), TRY_CAST(node AS DOUBLE)),
        true
    ) THEN node
END;

-- Those nodes in the example's type, with NULL for any that the type lacks.
CREATE MACRO _wanted(nodes, example) AS TABLE
SELECT unnest(CASE
    WHEN NOT $own._is_opaque(kind) THEN list_transform(
        given_texts, lambda given: $own._unrounded(given, TRY(cast_to_type(given, kind)))
    )
    WHEN ends_with(typeof(given_nodes), ']') THEN cast_to_type(given_nodes, [kind])
END) AS node
FROM (
    SELECT cast_to_type(NULL, example) AS kind, nodes AS given_nodes, $own._texts(nodes) AS given_texts
);
