-- Reading the user's edges. Its text reaches query() only through _quoted or _literal.

CREATE MACRO _quoted(name) AS '"' || replace(name, '"', '""') || '"';

CREATE MACRO _literal(text) AS '''' || replace(text, '''', '''''') || '''';

-- query_table() splits its argument at dots, which on DuckDB 1.5 fails for many paths.
CREATE MACRO _relation(edges) AS CASE
    WHEN edges IS NULL OR typeof(edges) != 'VARCHAR'
        THEN error('duckmbe: the first argument must name the edges, as text: ''my_table''.')
    WHEN regexp_full_match(edges::VARCHAR, '[^"]*([/\\]|\..*\..*\.)[^"]*')
        THEN $own._literal(edges::VARCHAR)
    -- It also drops a doubled quote there. This pattern admits nothing but a qualified name.
    WHEN contains(edges::VARCHAR, '""')
        AND regexp_full_match(edges::VARCHAR || '.', '((\w+|"([^"]|"")+")\.)+')
        THEN edges::VARCHAR
    ELSE 'query_table(' || $own._literal(edges::VARCHAR) || ')'
END;

-- Those of the first two columns that are not the named one.
CREATE MACRO _others(name) AS
    'COLUMNS(lambda c, i: i <= 2 AND lower(c) != lower(' || $own._literal(name) || '))';

-- The padding column lets a one-column table bind, so that it gets our error and not the binder's.
CREATE MACRO _padded(edges) AS concat('(SELECT *, 0 AS " " FROM ', $own._relation(edges), ')');

-- Two select items, the second the named column. If there is none, it binds to the first.
CREATE MACRO _named(name) AS '0 AS ' || $own._quoted(name) || ', ' || $own._quoted(name);

CREATE MACRO _edges(edges, left_col, right_col) AS TABLE
SELECT #1 AS left_node, #2 AS right_node
FROM query(CASE
    WHEN left_col IS NULL AND right_col IS NULL THEN 'SELECT #1, #2 FROM (SELECT *'
    WHEN left_col IS NULL
        THEN 'SELECT #3, #2 FROM (SELECT ' || $own._named(right_col::VARCHAR)
            || ', ' || $own._others(right_col::VARCHAR)
    -- Listed twice, the others have the second column in second place, or else the first.
    WHEN right_col IS NULL
        THEN 'SELECT #2, #4 FROM (SELECT ' || $own._named(left_col::VARCHAR)
            || repeat(', ' || $own._others(left_col::VARCHAR), 2)
    ELSE 'SELECT #2, #4 FROM (SELECT ' || $own._named(left_col::VARCHAR)
        || ', ' || $own._named(right_col::VARCHAR)
END || ' FROM ' || $own._padded(edges) || ')');

CREATE MACRO _column_names(edges) AS (
    SELECT list(column_name) FROM query(concat('DESCRIBE FROM ', $own._relation(edges)))
);

CREATE MACRO _fits_bigint(node) AS typeof(node) IN (
    'TINYINT', 'SMALLINT', 'INTEGER', 'BIGINT', 'UTINYINT', 'USMALLINT', 'UINTEGER'
);

CREATE MACRO _as_text(node) AS CASE
    -- Ids come from this text, so it must not follow the TimeZone setting.
    WHEN typeof(node) = 'TIMESTAMP WITH TIME ZONE' THEN coalesce(
        make_timestamp(epoch_us(TRY_CAST(node AS TIMESTAMPTZ)))::VARCHAR || '+00', node::VARCHAR
    )
    ELSE node::VARCHAR
END;

-- A node goes to Python as it is if it fits a BIGINT. Any other goes as text, with a key that sorts
-- as its type does. The key's empty second part makes it a BLOB for short types too.
CREATE MACRO _handed
    (node TINYINT) AS node, (node SMALLINT) AS node, (node INTEGER) AS node, (node BIGINT) AS node,
    (node UTINYINT) AS node, (node USMALLINT) AS node, (node UINTEGER) AS node,
    (node) AS {
        'text': $own._as_text(node),
        'key': CASE WHEN typeof(node) != 'VARCHAR'
            THEN create_sort_key(node, 'ASC NULLS LAST', '', 'ASC NULLS LAST') END
    };

-- The way back: `example` is a NULL of the column's type.
CREATE MACRO _restored(bigints, texts, example) AS CASE
    WHEN $own._fits_bigint(example) THEN cast_to_type(bigints, [[example]])
    ELSE cast_to_type(texts, [[example]])
END;

-- The nodes that with_left or with_right names: a list, or one node alone.
CREATE MACRO _texts(nodes) AS CASE
    WHEN nodes IS NULL OR ends_with(typeof(nodes), ']') THEN TRY_CAST(nodes AS VARCHAR[])
    ELSE [nodes::VARCHAR]
END;

-- A node's label as Python knows it. NULL if the type has no such value, or would round to one.
CREATE MACRO _label(given, node) AS CASE
    WHEN coalesce(TRY_CAST(given AS DOUBLE) = TRY_CAST(node::VARCHAR AS DOUBLE), true)
        THEN $own._as_text(node)
END;

CREATE MACRO _labels(texts, example) AS
    list_transform(texts, lambda given: $own._label(given, TRY(cast_to_type(given, example))));
