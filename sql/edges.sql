-- The way in: open a job, feed it the edges a vector at a time, and start it.

-- Picks an overload of _fed by its type: `plan` if any node may be named, else a TINYINT.
-- The default is a BIT[], and a list with no type casts to that. So does a VARIANT, but at more cost
-- than the cast of `nudge`, a TINYINT.
CREATE MACRO _plan
    (nodes BIT[], nudge TINYINT, plan) AS 0::TINYINT,
    (nodes VARIANT[], nudge BIGINT, plan) AS plan,
    (nodes VARIANT, nudge BIGINT, plan) AS plan,
    (nodes, nudge, plan) AS plan;

-- The planner takes it for huge, and so all that comes of it. A join then streams our results past
-- the other table, and does not collect them in a hash table.
CREATE MACRO _one_row() AS TABLE SELECT 0 FROM range(1e12::BIGINT) LIMIT (SELECT 1);

-- The rows that Python is fed. udfs/loading.py names their roles. The last row is there so that
-- an empty table reaches it too. `known` ends the trial binding of a new macro, whose untyped
-- parameters would fit every overload.
CREATE MACRO _fed
(known, kind TINYINT, source, lefts, rights, left_plan, right_plan) AS TABLE (
    SELECT *, 0 AS role FROM query(source) UNION ALL BY NAME SELECT 3 AS role
),
-- Required nodes go as rows, so that they are matched as the edges' own nodes are.
(known, kind INTEGER, source, lefts, rights, left_plan, right_plan) AS TABLE (
    WITH duckmbe_edges AS (FROM query(source))
    SELECT *, 0 AS role FROM duckmbe_edges
    UNION ALL BY NAME
    SELECT node AS left_node, 1 AS role
    FROM $own._wanted(lefts, (SELECT left_node FROM duckmbe_edges LIMIT 0))
    UNION ALL BY NAME
    SELECT node AS right_node, 2 AS role
    FROM $own._wanted(rights, (SELECT right_node FROM duckmbe_edges LIMIT 0))
    UNION ALL BY NAME SELECT 3 AS role
),
-- Only the edges of their neighbours. The source is still read once, since it may be a stream
-- or a view that differs every time.
(known, kind BIGINT, source, lefts, rights, left_plan, right_plan) AS TABLE (
    WITH duckmbe_edges AS MATERIALIZED (FROM query(source)),
    duckmbe_lefts AS MATERIALIZED (
        FROM $own._wanted(lefts, (SELECT left_node FROM duckmbe_edges LIMIT 0))
    ),
    duckmbe_rights AS MATERIALIZED (
        FROM $own._wanted(rights, (SELECT right_node FROM duckmbe_edges LIMIT 0))
    ),
    duckmbe_choice AS MATERIALIZED (
        SELECT
            (left_plan = 2 AND len($own._texts(lefts)) > 0
                OR right_plan = 2 AND len($own._texts(rights)) > 0)
            -- A node's label is the first of all its spellings.
            AND NOT ($own._has_spellings(first(left_node)) OR $own._has_spellings(first(right_node)))
            -- Columns that may hold row ids or flags are judged on all rows.
            AND count(DISTINCT left_node) FILTER (are_guessed) BETWEEN
                3 * bool_or(are_guessed)::INTEGER AND count(left_node) - 1 AS narrows
        FROM (FROM duckmbe_edges LIMIT 50000)
    )
    SELECT *, 0 AS role FROM duckmbe_edges
    WHERE EXISTS (FROM duckmbe_choice WHERE narrows IS NOT TRUE)
        OR right_node IN (
            SELECT right_node FROM duckmbe_edges
            WHERE left_node IN (SELECT node FROM duckmbe_lefts WHERE left_plan = 2)
        )
        OR left_node IN (
            SELECT left_node FROM duckmbe_edges WHERE right_node IN (FROM duckmbe_rights)
        )
    UNION ALL BY NAME SELECT node AS left_node, 1 AS role FROM duckmbe_lefts
    UNION ALL BY NAME SELECT node AS right_node, 2 AS role FROM duckmbe_rights
    UNION ALL BY NAME SELECT CASE WHEN narrows THEN 4 ELSE 3 END AS role
    FROM duckmbe_choice
);

-- DuckDB 1.5 takes many times as long as 2.0 over each call of an Arrow UDF. So there, edges of two
-- integers are gathered in one list and fed at the end. A mark's type says so: TINYINT for a list.
CREATE MACRO _node_mark
    (kind BIGINT) AS 0::TINYINT, (kind VARIANT) AS 0::BIGINT, (kind) AS 0::BIGINT;

-- Without a time column, `moment` is a NULL of type BIT.
CREATE MACRO _each_fed
    (mark TINYINT, kind BIT, job, one, other, moment) AS job,
    (mark BIGINT, kind BIT, job, one, other, moment) AS duckmbe_feed(job, one, other),
    (mark, kind, job, one, other, moment) AS duckmbe_feed_timed(job, one, other, moment);

CREATE MACRO _all_fed
    (mark TINYINT, kind BIT, job, one, other) AS
        duckmbe_feed_list(list({'job': job, 'left': one, 'right': other})),
    (mark, kind, job, one, other) AS max(job);

CREATE MACRO _loaded($call) AS TABLE
SELECT
    $own._all_fed($mark, moment, fed, left_node, right_node) AS fed,
    count(*) AS n_rows,
    [typeof(first(left_node)), typeof(first(right_node)), typeof(first(moment))] AS types,
    [$own._route(left_node), $own._route(right_node)] AS routes,
    $own._kept(left_node, left_node) AS left_kept,
    $own._kept(right_node, right_node) AS right_kept,
    cast_to_type(NULL, [first(moment)]) AS time_kept
FROM (
    SELECT
        $own._each_fed(
            $mark, moment, opened + role,
            $own._handed(left_node, left_node), $own._handed(right_node, right_node), moment
        ) AS fed,
        left_node,
        right_node,
        moment
    FROM $own._fed(
        typeof(edges), greatest(left_plan, right_plan), duckmbe_edges_sql(edges, named),
        lefts, rights, left_plan, right_plan
    ), (
        SELECT duckmbe_open(owner, query, names, options, {
            'memory_limit': current_setting('memory_limit'),
            'default_threads': current_setting('threads')::VARCHAR,
            'progress': TRY_CAST(getvariable('duckmbe_progress') AS BOOLEAN)
        }) AS opened
        FROM query(duckmbe_context_sql(edges, $own._owner(), current_query_id()))
    )
);

-- One row: the started job, and a list of each column's type (see _kept).
CREATE MACRO _started($call) AS TABLE
SELECT duckmbe_start(fed, n_rows, types, routes) AS job, left_kept, right_kept, time_kept
FROM $own._loaded($call), $own._one_row();

-- A row for each turn of a search. A `wants` column that the query does not use is never
-- computed, which is how the search learns what to leave out.
CREATE MACRO _search_turns($call) AS TABLE
SELECT *, unnest($own._turns(job, batch)) AS turn FROM (
    SELECT *, unnest($own._batches(job, round)) AS batch FROM (
        SELECT *, unnest($own._rounds(job)) AS round FROM (
            SELECT
                *,
                duckmbe_wants(job, 'ids') AS wants_ids,
                duckmbe_wants(job, 'left') AS wants_left,
                duckmbe_wants(job, 'right') AS wants_right
            FROM $own._started($call)
        )
    )
);
