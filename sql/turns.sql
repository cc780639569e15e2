-- A stream of pages from scalar UDFs. Unnest a started job's _rounds, each round's _batches, and
-- each batch's _turns. Then call a page UDF with (job, turn), and unnest the page's lists.
--
-- DuckDB takes a vector through all later operators before it unnests the next. So every 2,048
-- numbers are one call, and a level grants the next one nothing once the job is over.
-- udfs/streams.py has the other half.

-- It names the job so that it is not folded into a constant, which is slow.
CREATE MACRO _rounds(job) AS range(CASE WHEN job > 0 THEN $rounds * $vector END);

CREATE MACRO _batches(job, round) AS
    range(CASE WHEN round % $vector = 0 THEN duckmbe_round(job, round) END);

CREATE MACRO _turns(job, batch) AS
    range(CASE WHEN batch % $vector = 0 THEN duckmbe_grant(job, batch) END);

-- Put this around one of the page's lists, in a select of its own just below their unnest. No filter
-- can get below that. No error() may stand lower, or inside an unnest, a filter or an aggregate:
-- DuckDB would repeat all that lies above it for each row of an outer query.
CREATE MACRO _unless_failed(failure, entries) AS
    CASE WHEN failure IS NULL THEN entries ELSE error(failure) END;
