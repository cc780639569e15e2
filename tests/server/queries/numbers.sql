-- Division and ratios
SELECT 7 / 2, -7 / 2, 7 % -3, -7 % 3, 7 / 2.0, 7::float / 2
SELECT quantity / 2, stars / 2, id / 2, stars / stars, quantity % 3, mod(quantity, 4) FROM orders
SELECT price / 3, price / 7.0, 1 / price, price / 100, price / 0.5 FROM orders
SELECT quantity::numeric / 3, quantity * 1.0 / 7, 100.0 * quantity / 9 FROM orders
SELECT CAST(quantity AS float) / NULLIF(CAST(stars AS float), 0.0) FROM orders
SELECT CAST(price AS float) / CASE WHEN quantity = 0 THEN NULL ELSE quantity END FROM orders
SELECT price / NULLIF(quantity, 0), round(price / NULLIF(quantity, 0), 2) FROM orders
SELECT sum(quantity) / count(*), sum(id) / count(*), sum(price) / sum(quantity) FROM orders
SELECT round(100.0 * count(stars) / count(*), 1), count(stars) / count(*) FROM orders
SELECT (price / 3) * (quantity / 7.0), price / 3 * 100.0, price / 3 / 7 FROM orders
SELECT 1 / 3.0, 10 / 3.0, 100000 / 3.0, 2 / 3::numeric, 0 / 3.0, 1e10 / 7
SELECT weight / 3, ratio / 3, ratio * ratio, ratio + 1, ratio * 1.5, weight * price FROM orders
SELECT price % 3, price % 0.7, mod(price, 2.5), div(price, 3) FROM orders
SELECT 1 / quantity FROM orders
SELECT price / quantity FROM orders
SELECT weight / quantity FROM orders
SELECT 5 % quantity FROM orders
SELECT CASE WHEN quantity = 0 THEN 0 ELSE price / quantity END FROM orders
SELECT customer, sum(price) / count(price), sum(stars) / count(stars), sum(weight) / count(weight), floor(sum(price) / count(price)) FROM orders GROUP BY id, customer
-- Bins
SELECT floor(0.3 / 0.1), floor(price / 0.1), floor(price / 0.3), ceil(price / 0.3) FROM orders
SELECT (FLOOR(((price - -25.0) / 12.5)) * 12.5) + -25.0 AS bin, count(*) FROM orders GROUP BY 1 ORDER BY 1
SELECT floor(quantity / 3.0) * 3.0, floor(quantity / -3.0), floor(weight / 7.5) * 7.5 FROM orders
SELECT width_bucket(price, 0, 100, 10), width_bucket(weight, 0, 10, 4), width_bucket(quantity, 10, 0, 5) FROM orders
-- Types of sums and products
SELECT stars + stars, stars + 1, stars * 30000, quantity + id, -stars, +quantity, @ quantity FROM orders
SELECT price * price, price * quantity, price + 0.005, price - id, price * price * price FROM orders
SELECT 2147483647 + 1
SELECT 2147483648 + 1, -2147483648, 9223372036854775808, 1e3, 1.50, .5, 5.
SELECT quantity * 1000000000 FROM orders
SELECT 2 ^ 3, 2 ^ 3 ^ 2, -2 ^ 2, 2.0 ^ 10, |/ 16, 2 + 3 * 4 ^ 2
SELECT 6 & 3, 6 | 3, 6 # 3, ~6, 1 << 4, 256 >> 2
SELECT 0.1 + 0.2, 0.1::float + 0.2::float, 0.1 + 0.2 = 0.3
-- Casts
SELECT 0.00049::decimal, 123456789::float, 123456789::real, 123456789::float(10), 1::float(30)
SELECT price::int, weight::bigint, ratio::int, 2.5::int, 3.5::float::int, 2.5::float::int, (-2.5)::int FROM orders
SELECT price::numeric, quantity::decimal, weight::numeric, ratio::numeric, id::numeric FROM orders
SELECT price::numeric(10, 1), quantity::numeric(5, 2), 0.5::numeric(3, 3), 2.5::numeric(4) FROM orders
SELECT price::numeric(4, 2) FROM orders
SELECT price::float8, price::real, id::float, (price / 3)::float, ratio::float8 FROM orders
SELECT code::int, code::numeric, code::float, code::bigint + 1, CAST(code AS smallint) FROM orders
SELECT '4.5'::int
SELECT (code || '.5')::int FROM orders
SELECT ' 12 '::int, '1e3'::numeric, '-.5'::float, 'NaN'::float, '-Infinity'::real, 1e100::float
SELECT name::int FROM customers
SELECT id::int FROM orders
SELECT price::text, weight::text, ratio::text, quantity::varchar, 0.5::text, 100::float::text FROM orders
SELECT true::int, 0::boolean, 'yes'::bool, 'of'::boolean, is_member::text, is_member::int FROM customers
SELECT float8(quantity), int4(price), text(stars) FROM orders
SELECT pg_typeof(price / 2), pg_typeof(1.5::real + 1), pg_typeof(sum(stars) OVER ())::text FROM orders
-- Rounding and functions
SELECT round(price), round(price, 1), round(price, -1), round(price, 4), trunc(price), trunc(price, 1) FROM orders
SELECT round(weight), round(quantity), round(ratio), round(quantity, 1), trunc(weight) FROM orders
SELECT round(weight::numeric, 2), round(1.005::float::numeric, 2), round(2.675, 2), round(-0.5) FROM orders
SELECT round(price, stars - 3), trunc(price, stars - 3) FROM orders
SELECT round(weight, 2) FROM orders
SELECT ceil(price), ceiling(weight), floor(price), floor(quantity), sign(price), sign(quantity), abs(price), abs(stars) FROM orders
SELECT sqrt(abs(quantity)), sqrt(abs(price)), cbrt(27), exp(1), exp(1.0), ln(10), ln(2.0), log(100), log(2, 8), log10(1000.0) FROM orders
SELECT power(quantity, 2), power(price, 2), power(2, -1), power(1.1, 3), pow(weight, 0) FROM orders
SELECT sqrt(quantity) FROM orders
SELECT ln(quantity * quantity) FROM orders
SELECT power(quantity, 0.5::float) FROM orders
SELECT sin(quantity), cos(1), atan2(1, 2), degrees(pi()), radians(180), gcd(12, 18), lcm(4, 6) FROM orders
SELECT greatest(stars, quantity), least(price, 5), greatest(weight, price), least(NULL, 1) FROM orders
SELECT coalesce(price, 0), coalesce(stars, 0), coalesce(weight, price), coalesce(price, 0.125), nullif(stars, 5), nullif(price, 2.5) FROM orders
-- Comparisons
SELECT id FROM orders WHERE stars > 4.5
SELECT id FROM orders WHERE stars > '4'
SELECT id FROM orders WHERE stars > '4.5'
SELECT id FROM orders WHERE price = '19.994' OR price > '12345.665'
SELECT ratio = 0.1, ratio = 0.25, ratio = '0.1', weight = 0.1, price = 0.3::float, id = 9e9 FROM orders
SELECT id FROM orders WHERE price / 3 > 0.1 AND quantity BETWEEN 0.5 AND 3.2
SELECT quantity IN (1, 2.5, 3), stars NOT IN (1, 2), stars NOT IN (1, NULL), price IN (2.5, 1000) FROM orders
SELECT quantity BETWEEN SYMMETRIC 5 AND 1, stars NOT BETWEEN 2 AND 4 FROM orders
SELECT id FROM orders WHERE code = 7
SELECT id FROM orders WHERE quantity
-- Templates
SELECT to_char(price, '99999.99'), to_char(price, 'FM99,999.00'), to_char(price, '99G999D9') FROM orders
SELECT to_char(quantity, '000'), to_char(quantity, 'FM000'), to_char(quantity, '9'), to_char(quantity, 'S99') FROM orders
SELECT to_char(price, 'FM99999.99'), to_char(price, '99990.9MI'), to_char(price, '99999PR'), to_char(price, '99999S') FROM orders
SELECT to_char(0, '9.99'), to_char(0, 'FM9.99'), to_char(-0.001, '0.99'), to_char(12.5::float, 'FM990.0%'), to_char(5, '$999 "each"')
SELECT to_char(1234.5, '99.9'), to_char(0.5, '.99'), to_char(1234567, '9,999,999'), to_char(12, '9,999'), to_char(12, '0,000')
SELECT to_number('12,345.60', '99G999D99'), to_number('-42', 'S999')
