-- Names of columns
SELECT count(*), sum(stars), max(price) FROM orders
SELECT 1, 'a', NULL, true, 1 + 1, -quantity, (stars), stars::text, 1::int, 'x'::varchar, DATE '2025-01-01', 1::double precision FROM orders
SELECT CASE WHEN true THEN 1 END, CASE WHEN true THEN 1 ELSE stars END, coalesce(1), nullif(1, 2), greatest(1), ARRAY[1], EXISTS (SELECT), (SELECT max(id) FROM customers) FROM orders
SELECT ID, Stars AS Rating, stars AS "Rating", stars "select", 1 AS select, 2 AS id, 3 AS "a ""b""" FROM ORDERS
SELECT t."A", t.a FROM (SELECT 1 AS "A", 2 AS a) t
SELECT current_user, session_user, user, current_schema, current_date > '2020-01-01'
SELECT * FROM orders
SELECT c.*, o.id FROM customers c JOIN orders o ON o.customer = c.id
TABLE large_orders
SELECT * FROM "Order Lines"
SELECT * FROM (SELECT 1, 2) t, (SELECT 3 AS x, 4 AS x) u
SELECT id FROM orders, customers
SELECT absent FROM orders
SELECT * FROM absent
SELECT quantity AS q FROM orders WHERE q > 1
-- Order
SELECT stars FROM orders ORDER BY stars DESC
SELECT stars, price FROM orders ORDER BY stars, price DESC
SELECT id FROM orders ORDER BY price DESC NULLS LAST, day NULLS FIRST
SELECT city FROM customers ORDER BY city
SELECT -quantity AS quantity FROM orders ORDER BY quantity
SELECT -quantity AS quantity FROM orders ORDER BY quantity + 0
SELECT id, code FROM orders ORDER BY 2 DESC LIMIT 3 OFFSET 1
SELECT id FROM orders ORDER BY id OFFSET 2 ROWS FETCH FIRST 2 ROWS ONLY
SELECT id FROM orders ORDER BY id LIMIT ALL
SELECT id FROM orders ORDER BY id LIMIT (SELECT 2)
SELECT * FROM (SELECT id, price FROM orders ORDER BY price DESC) "_" LIMIT 0
SELECT DISTINCT stars FROM orders ORDER BY stars DESC
SELECT DISTINCT lower(city) FROM customers ORDER BY lower(city) DESC
SELECT DISTINCT ON (customer) customer, id FROM orders ORDER BY customer, price DESC
-- Aggregates
SELECT sum(stars), sum(quantity), sum(id), sum(price), sum(weight), sum(ratio) FROM orders
SELECT avg(stars), avg(quantity), avg(id), avg(price), avg(weight), avg(ratio) FROM orders
SELECT sum(stars), avg(price), count(*), max(day), string_agg(code, ','), array_agg(id), json_agg(id) FROM orders WHERE false
SELECT count(DISTINCT stars), sum(DISTINCT stars), avg(DISTINCT stars), count(DISTINCT (customer, stars)), count(1), count(NULL) FROM orders
SELECT count(*) FILTER (WHERE stars = 5), avg(price) FILTER (WHERE price > 0), sum(CASE WHEN stars > 3 THEN 1 ELSE 0.0 END) FROM orders
SELECT min(stars), max(code), min(price), max(ratio), min(placed), max(id) FROM orders
SELECT stddev(quantity), stddev_pop(price), variance(stars), var_pop(ratio), stddev_samp(weight) FROM orders
SELECT customer, stddev(quantity), var_pop(quantity), corr(quantity, stars), regr_slope(quantity, stars) FROM orders GROUP BY customer
SELECT covar_pop(price, quantity), covar_samp(price, quantity), regr_intercept(price, quantity), regr_r2(price, quantity), regr_count(price, quantity) FROM orders
SELECT bool_and(is_member), bool_or(is_member), every(id > 0), bit_or(id), bit_and(id) FROM customers
SELECT string_agg(name, '; ' ORDER BY name DESC), string_agg(DISTINCT city, ',' ORDER BY city), array_agg(city ORDER BY city DESC), array_agg(DISTINCT is_member ORDER BY is_member) FROM customers
SELECT array_agg(DISTINCT stars), string_agg(DISTINCT code, ',') FROM orders
SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY quantity), percentile_cont(0.9) WITHIN GROUP (ORDER BY price), percentile_cont(0.25) WITHIN GROUP (ORDER BY stars DESC) FROM orders
SELECT percentile_disc(0.5) WITHIN GROUP (ORDER BY price), percentile_disc(0.3) WITHIN GROUP (ORDER BY day DESC), percentile_disc(0) WITHIN GROUP (ORDER BY code), percentile_disc(1) WITHIN GROUP (ORDER BY stars) FROM orders
SELECT percentile_cont(ARRAY[0.1, 0.5, 0.75]) WITHIN GROUP (ORDER BY quantity), percentile_disc(ARRAY[0.1, 0.5]) WITHIN GROUP (ORDER BY quantity) FROM orders
SELECT customer, percentile_cont(0.5) WITHIN GROUP (ORDER BY price) FILTER (WHERE price > 0), percentile_disc(0.5) WITHIN GROUP (ORDER BY price) FROM orders GROUP BY 1
SELECT mode() WITHIN GROUP (ORDER BY stars), mode() WITHIN GROUP (ORDER BY stars DESC), mode() WITHIN GROUP (ORDER BY code) FROM orders
SELECT round(avg(price), 2), round(avg(stars)::numeric, 1), avg(stars)::int, avg(stars) > 3.5, avg(stars) * 2 FROM orders
SELECT sum(1.0 / quantity) FILTER (WHERE quantity <> 0), max(6 / quantity) FILTER (WHERE quantity <> 0), array_agg(DISTINCT stars ORDER BY stars DESC) FILTER (WHERE id > 1) FROM orders
SELECT sum(code) FROM orders
-- Groups
SELECT stars, count(*) AS n FROM orders GROUP BY stars HAVING count(*) > 1 ORDER BY n DESC, stars
SELECT quantity / 5 AS fifth, sum(price) FROM orders GROUP BY fifth ORDER BY sum(price) DESC
SELECT quantity / 5 AS quantity, count(*) FROM orders GROUP BY quantity
SELECT price / 3, price::int, count(*) FROM orders GROUP BY price / 3, 2
SELECT 'all' AS label, 5 AS n, count(*) FROM orders GROUP BY 1, 2
SELECT SUM(1) AS "cnt" FROM orders HAVING (COUNT(1) > 0)
SELECT customer, stars, count(*), grouping(customer, stars) FROM orders GROUP BY ROLLUP (customer, stars)
SELECT customer, stars, sum(quantity) FROM orders GROUP BY GROUPING SETS ((customer, stars), (stars), ())
SELECT city, is_member, count(*) FROM customers GROUP BY CUBE (city, is_member)
SELECT id, count(*) FROM orders GROUP BY stars
-- Windows
SELECT id, row_number() OVER (ORDER BY price DESC), rank() OVER (ORDER BY stars DESC), dense_rank() OVER (ORDER BY stars), ntile(3) OVER (ORDER BY id) FROM orders
SELECT id, percent_rank() OVER w, cume_dist() OVER w, sum(quantity) OVER w, avg(stars) OVER w FROM orders WINDOW w AS (ORDER BY stars DESC)
SELECT id, lag(price) OVER w, lead(price, 2, 0.125) OVER w, lag(stars, 1, 0) OVER w, first_value(code) OVER w, last_value(day) OVER w, nth_value(id, 2) OVER w FROM orders WINDOW w AS (ORDER BY id)
SELECT id, avg(price) OVER (ORDER BY id ROWS BETWEEN 2 PRECEDING AND CURRENT ROW), sum(id) OVER (w ROWS UNBOUNDED PRECEDING), count(*) OVER (w ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING) FROM orders WINDOW w AS (ORDER BY id)
SELECT id, count(*) OVER (ORDER BY placed RANGE BETWEEN '90 days' PRECEDING AND CURRENT ROW), sum(stars) OVER (ORDER BY quantity RANGE 2 PRECEDING), count(*) OVER (ORDER BY stars GROUPS 1 PRECEDING EXCLUDE TIES) FROM orders
SELECT id, price / sum(price) OVER (PARTITION BY customer), quantity / count(*) OVER () FROM orders
SELECT stars, sum(count(*)) OVER (ORDER BY stars), 100.0 * count(*) / sum(count(*)) OVER () FROM orders GROUP BY stars
-- Joins and subqueries
SELECT c.name, sum(o.price) FROM customers c LEFT JOIN orders o ON c.id = o.customer AND o.stars > 1 GROUP BY c.name
SELECT * FROM customers FULL JOIN large_orders USING (id)
SELECT id, name, price FROM customers NATURAL RIGHT JOIN large_orders
SELECT a.id, b.id FROM customers a JOIN customers b ON a.city IS NOT DISTINCT FROM b.city AND a.id <= b.id
SELECT a.id, o.id, l.price FROM customers a LEFT JOIN (orders o JOIN large_orders l ON l.id = o.id) ON o.customer = a.id
SELECT c.id, o.price FROM customers c LEFT JOIN LATERAL (SELECT price FROM orders WHERE customer = c.id ORDER BY price DESC LIMIT 1) o ON true
SELECT id, (SELECT avg(price) FROM orders WHERE customer = customers.id), EXISTS (SELECT 1 FROM orders o WHERE o.customer = customers.id) FROM customers
SELECT id IN (SELECT customer FROM orders), id NOT IN (SELECT customer FROM orders), id > ALL (SELECT stars FROM orders WHERE stars < 4), id = ANY (SELECT price FROM orders) FROM customers
SELECT id FROM orders WHERE (customer, stars) IN (SELECT customer, max(stars) FROM orders GROUP BY 1)
SELECT (stars, quantity) > (4, 1), (stars, quantity) = (5, 3), (stars, code) IN ((5, '4'), (1, '-4')), (stars, price) IS NOT NULL FROM orders
SELECT (SELECT id FROM customers)
SELECT is_member IS TRUE, is_member IS NOT FALSE, is_member IS UNKNOWN, NOT is_member, is_member AND NULL, is_member = 't', CASE id WHEN 1 THEN 'one' WHEN 2.0 THEN 'two' END FROM customers
SELECT "source"."n" FROM (SELECT count(*) AS "n" FROM "sales"."orders") AS "source" WHERE 1 = 1 AND TRUE LIMIT 1048575
SELECT count(*) FROM orders TABLESAMPLE SYSTEM (100)
-- Sets and common tables
SELECT stars FROM orders UNION SELECT price FROM orders ORDER BY 1 DESC
SELECT NULL AS a, '2025-01-01' AS b UNION ALL SELECT id, joined FROM customers
SELECT id FROM customers EXCEPT SELECT customer FROM orders INTERSECT ALL SELECT stars FROM orders
(SELECT id FROM customers ORDER BY id DESC LIMIT 1) UNION ALL (SELECT id FROM orders ORDER BY id LIMIT 1) ORDER BY id LIMIT 5
SELECT id FROM customers UNION SELECT name FROM customers
VALUES (1, 'a', NULL), (2.5, NULL, NULL) ORDER BY 1 DESC
SELECT n / 2, word FROM (VALUES (1, 'a'), (3, 'b')) AS t(n, word)
WITH totals(who, total) AS (SELECT customer, sum(price) FROM orders GROUP BY 1), best AS MATERIALIZED (SELECT max(total) FROM totals) SELECT who, total / max FROM totals, best
WITH orders AS (SELECT id + 1 AS id FROM orders) SELECT * FROM orders
WITH RECURSIVE t(n, path) AS (SELECT 1, ARRAY[1] UNION ALL SELECT n + 1, path || n FROM t WHERE n < 4) SELECT * FROM t
WITH RECURSIVE t(x) AS (SELECT 100.0 UNION ALL SELECT x / 3 FROM t WHERE x > 10) SELECT * FROM t
SELECT * FROM generate_series(1, 10, 4), generate_series(2::bigint, 1, -1) AS b(n), generate_series(0, 1, 0.5) c
SELECT id, n / 2 FROM customers, generate_series(1, id) n WHERE id < 4
-- The catalog
SELECT table_name, table_type FROM information_schema.tables WHERE table_schema = 'sales' ORDER BY 1
SELECT column_name, ordinal_position, data_type, udt_name, is_nullable, numeric_precision, numeric_precision_radix, numeric_scale, datetime_precision, column_default FROM information_schema.columns WHERE table_schema = 'sales'
SELECT attname, format_type(atttypid, atttypmod), atttypid::regtype, attlen, attnotnull, col_description(attrelid, attnum) FROM pg_attribute WHERE attrelid = 'sales.orders'::regclass AND attnum > 0 ORDER BY attnum
SELECT c.oid::regclass::text, relkind, relnatts, obj_description(c.oid, 'pg_class'), pg_table_is_visible(c.oid), relnamespace::regnamespace::text FROM pg_catalog.pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE nspname OPERATOR(pg_catalog.~) '^sales$'
SELECT oid, typname, typlen, typelem, typarray, typcategory, typinput::text, typreceive::text, typsend::text FROM pg_type WHERE oid = ANY ('{16,17,20,25,114,701,1016,1082,1184,1700,2950}'::oid[])
SELECT to_regclass('absent'), to_regtype('int4'), 'integer[]'::regtype::oid, 'pg_class'::regclass::oid, has_table_privilege('orders', 'SELECT'), pg_size_pretty(123456789::bigint)
SELECT 'absent'::regclass
SELECT schemaname, matviewname, true AS select FROM pg_matviews
SELECT count(*), max(conname) FROM pg_constraint c JOIN pg_class r ON r.oid = conrelid WHERE relname = 'orders'
SELECT * FROM information_schema.key_column_usage WHERE table_schema = 'sales'
SELECT pg_advisory_unlock_all(), current_setting('server_encoding'), current_setting('absent.setting', true), current_schemas(true)
