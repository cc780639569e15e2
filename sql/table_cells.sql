-- What table_edges makes of a table's cells. There may be thousands of columns, and planning is
-- slow. So what is done to each column is kept short, and the rest is done
-- once, to the unnested cells.

-- The cell, or NULL for what pads a row: NaN and empty text.
CREATE MACRO _filled(cell) AS CASE
    WHEN typeof(cell) IN ('FLOAT', 'DOUBLE') THEN if(isnan(TRY_CAST(cell AS DOUBLE)), NULL, cell)
    WHEN typeof(cell) = 'VARCHAR' THEN if(cell::VARCHAR = '', NULL, cell)
    ELSE cell
END;

CREATE MACRO _value(cell) AS $own._as_text($own._filled(cell));

-- As text, but NULL for a zero, which is not worth a cast.
CREATE MACRO _mark(cell) AS CASE WHEN TRY_CAST(cell AS DOUBLE) = 0 THEN NULL ELSE cell::VARCHAR END;

CREATE MACRO _is_marked(name, cell, is_numbered) AS CASE
    WHEN cell IS NULL OR isnan(TRY_CAST(cell AS DOUBLE)) THEN false
    WHEN is_numbered AND regexp_full_match(lower(name), '(.*[_ ])?id|unnamed: 0') THEN error(
        'duckmbe: the column "' || name || '" seems to name the rows.'
        || ' Give id_col := ''' || name || ''', or rename it.'
    )
    WHEN TRY_CAST(cell AS DOUBLE) IS NOT NULL THEN true
    WHEN lower(trim(cell)) IN ('x', 't', 'true', 'y', 'yes') THEN true
    WHEN lower(trim(cell)) IN ('', '.', '-', 'na', 'n/a', 'f', 'false', 'n', 'no') THEN false
    ELSE error(
        'duckmbe: the matrix has ''' || cell[:40] || ''' in its column "' || name || '". '
        || CASE WHEN is_numbered
            THEN 'If that column names the rows, give id_col := ''' || name || '''.'
            ELSE 'Write a number there, or leave the column out.'
        END
    )
END;

-- A struct's key may be any constant, so the columns' types can choose the type of a result.
-- The idle casts keep DuckDB 1.5 from checking a key before the types are known.

-- A NULL of the items' type, or of a list of them if any column holds lists.
CREATE MACRO _example(cells, place, choice) AS cast_to_type(NULL, struct_extract(
    {
        'own': struct_extract(cast_to_type(cells, cells), place),
        'texts': NULL::VARCHAR[], 'integer': NULL::BIGINT, 'number': NULL::DOUBLE,
        'text': NULL::VARCHAR
    },
    choice
));

CREATE MACRO _is_list(cell) AS ends_with(typeof(cell), ']');

CREATE MACRO _as_list(cell) AS struct_extract(
    {'list': cast_to_type(cell, cell), 'one': [$own._filled(cell)]},
    if($own._is_list(cell), 'list', 'one')
);

-- Beside a list column, the other columns are no items.
CREATE MACRO _items(cell, example) AS cast_to_type(
    $own._as_list(struct_extract(
        {'none': example, 'own': cast_to_type(cell, cell)},
        if($own._is_list(example) > $own._is_list(cell), 'none', 'own')
    )),
    [$own._as_list(example)[1]]
);

CREATE MACRO _is_item(item) AS CASE
    WHEN typeof(item) = 'BOOLEAN' AND item IS NOT NULL THEN error(
        'duckmbe: the items would be true and false. For one-hot columns, give format := ''matrix''.'
    )
    ELSE $own._filled(item) IS NOT NULL
END;
