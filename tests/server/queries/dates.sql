-- Buckets
SELECT date_trunc('minute', placed), date_trunc('hour', placed), date_trunc('day', placed), date_trunc('week', placed) FROM orders
SELECT date_trunc('month', placed), date_trunc('QUARTER', placed), date_trunc('year', placed), date_trunc('milliseconds', placed) FROM orders
SELECT date_trunc('decade', placed), date_trunc('century', placed), date_trunc('millennium', placed) FROM orders
SELECT date_trunc('day', paid), date_trunc('week', paid), date_trunc('month', paid), date_trunc('hour', paid) FROM orders
SELECT date_trunc('month', day), CAST(date_trunc('month', day) AS date), date_trunc('hour', wait) FROM orders
SELECT date_trunc('day', paid, 'Asia/Tokyo'), date_trunc('day', paid AT TIME ZONE 'America/New_York') FROM orders
SELECT CAST((DATE_TRUNC('week', CAST((placed + INTERVAL '1 day') AS timestamp)) + INTERVAL '-1 day') AS date) FROM orders
SELECT DATE_TRUNC('month', "sales"."orders"."placed") AS "placed", COUNT(*) AS "count" FROM "sales"."orders" GROUP BY DATE_TRUNC('month', "sales"."orders"."placed") ORDER BY DATE_TRUNC('month', "sales"."orders"."placed") ASC
SELECT floor(extract(epoch from paid) / 300) * 300 AS "time", avg(quantity) FROM orders GROUP BY 1 ORDER BY 1
SELECT to_timestamp(floor(extract(epoch FROM placed) / 3600) * 3600), floor(extract(epoch FROM day) / 604800) FROM orders
SELECT DATE_TRUNC('hour', placed) + INTERVAL '15 minute' * FLOOR(EXTRACT(MINUTE FROM placed) / 15) FROM orders
SELECT date_bin('15 minutes', placed, TIMESTAMP '2001-01-01 00:07'), date_bin('2 days', paid, '2030-01-01') FROM orders
SELECT CAST(placed AS date), date(paid), placed::time, paid::time, paid::timestamp, placed::timestamptz, day::timestamp, placed::timestamp(0) FROM orders
SELECT date_trunc('fortnight', placed) FROM orders
-- Fields
SELECT extract(year FROM placed), extract(quarter FROM placed), extract(month FROM placed), extract(week FROM placed), extract(day FROM placed) FROM orders
SELECT extract(hour FROM placed), extract(minute FROM placed), extract(second FROM placed), extract(milliseconds FROM placed), extract(microseconds FROM placed) FROM orders
SELECT extract(dow FROM day), extract(isodow FROM day), extract(doy FROM day), extract(isoyear FROM day), extract(epoch FROM day) FROM orders
SELECT extract(century FROM day), extract(decade FROM day), extract(millennium FROM day) FROM orders
SELECT extract(hour FROM paid), extract(day FROM paid), extract(epoch FROM paid), extract(timezone FROM paid), extract(timezone_hour FROM paid) FROM orders
SELECT date_part('year', day), date_part('hour', day), date_part('second', placed), date_part('epoch', paid), date_part('dow', paid) FROM orders
SELECT extract(epoch FROM wait), extract(day FROM wait), extract(hour FROM wait), extract(month FROM wait), extract(year FROM wait), extract(second FROM wait) FROM orders
SELECT CAST(extract(month FROM placed) AS integer), (1 + CAST(EXTRACT(DOW FROM day) AS INTEGER)), CAST(TRUNC(EXTRACT(YEAR FROM day)) AS INTEGER) FROM orders
SELECT CAST(FLOOR((7 + EXTRACT(DOY FROM day) - 1 + EXTRACT(DOW FROM DATE_TRUNC('YEAR', day))) / 7) AS INTEGER) FROM orders
SELECT extract(hour FROM placed::time), extract(epoch FROM placed::time), extract(year FROM day) / 10 FROM orders
SELECT extract(hour FROM day) FROM orders
-- Arithmetic
SELECT (DATE '2025-01-11' - DATE '2025-01-01') / 7, day - DATE '2024-01-01', day + 7, day - stars, 1 + day FROM orders
SELECT day + INTERVAL '1 month', day - INTERVAL '1 year', placed + wait, paid + INTERVAL '1 day', paid - INTERVAL '24 hours', paid + '1 month' FROM orders
SELECT placed - TIMESTAMP '2025-01-01 06:00', paid - TIMESTAMPTZ '2025-01-01 00:00+00', placed - day, day + TIME '10:30' FROM orders
SELECT extract(epoch FROM paid - TIMESTAMPTZ '2025-03-08 17:00+00') / 3600, extract(day FROM placed - '2024-01-01'::timestamp) FROM orders
SELECT wait * 2, wait * 1.5, 3 * wait, wait / 2, wait / 7, -wait, wait + '1 hour', wait - INTERVAL '2 days' FROM orders
SELECT day + quantity * INTERVAL '1 DAY', day + (quantity || ' days')::interval, CAST('1900-01-01' AS DATE) + 45000 FROM orders
SELECT age(placed, TIMESTAMP '2020-01-31 12:00'), age(day, DATE '2024-03-31'), age(DATE '2024-03-31', day) FROM orders
SELECT CAST(extract(year FROM age(DATE '2025-06-01', joined)) AS integer) * 12 + extract(month FROM age(DATE '2025-06-01', joined)) FROM customers
SELECT sum(wait), avg(wait), min(wait), max(placed - day), min(day), max(paid) FROM orders
SELECT justify_hours(wait), wait > '1 day', wait = INTERVAL '1 day 12 hours', TIME '10:00' - TIME '08:30', TIME '23:00' + wait FROM orders
SELECT (day, day + 30) OVERLAPS (DATE '2025-01-15', DATE '2025-03-09'), (placed, INTERVAL '1 day') OVERLAPS (TIMESTAMP '2025-01-01', INTERVAL '1 hour') FROM orders WHERE day IS NOT NULL
SELECT make_date(2025, 3, quantity), make_timestamp(2025, 1, 2, 3, 4, 5.5), make_time(1, 2, 3), make_interval(days => quantity, mins => 5) FROM orders WHERE quantity > 0
SELECT now() - now(), current_date - current_date, localtimestamp::date = current_date, now() > '2020-01-01', 'today'::date - 'yesterday'::date, isfinite(current_timestamp)
SELECT count(*) FROM orders WHERE placed >= CAST((NOW() + INTERVAL '-300 year') AS date) AND placed < DATE_TRUNC('day', NOW() + INTERVAL '100 year')
SELECT d, d::date FROM generate_series(DATE '2025-01-31', DATE '2025-05-01', INTERVAL '1 month') d
SELECT generate_series(TIMESTAMP '2025-01-01', '2025-01-02', '8 hours')
SELECT paid + INTERVAL '-1 day 3 hours', paid + wait, wait + paid, paid - wait FROM orders
SELECT percentile_cont(0.3) WITHIN GROUP (ORDER BY wait), percentile_cont(NULL::float) WITHIN GROUP (ORDER BY stars) FROM orders
-- Filters
SELECT id FROM orders WHERE paid BETWEEN '2025-03-08T17:00:00Z' AND '2025-03-30T01:00:00.000Z'
SELECT id FROM orders WHERE placed >= '2025-01-01T03:00:00+05:00' OR day = '2024-02-29 +03'
SELECT id FROM orders WHERE placed >= TO_TIMESTAMP('2024-12-30 00:00:00.000000', 'YYYY-MM-DD HH24:MI:SS.US') AND day < TO_DATE('2025-03-09', 'YYYY-MM-DD')
SELECT day = placed, day < paid, placed < paid, day IN ('2025-01-01', '2024-02-29') FROM orders
SELECT id FROM orders WHERE paid >= timestamp with time zone '2025-03-09 00:00:00.000-08:00'
-- Zones
SELECT paid AT TIME ZONE 'UTC', paid AT TIME ZONE 'Europe/Berlin', placed AT TIME ZONE 'Asia/Kolkata', timezone('America/Los_Angeles', paid) FROM orders
SELECT paid AT TIME ZONE 'GMT+3', paid AT TIME ZONE '+05:30', paid AT TIME ZONE 'UTC-2', paid AT TIME ZONE INTERVAL '-08:00', placed AT TIME ZONE '-03' FROM orders
SELECT paid AT TIME ZONE 'PST', paid AT TIME ZONE 'CET', paid AT TIME ZONE 'IST', placed AT TIME ZONE 'EDT', paid AT TIME ZONE 'Etc/GMT+3' FROM orders
SELECT placed AT TIME ZONE 'UTC' AT TIME ZONE 'America/Sao_Paulo', day AT TIME ZONE 'UTC' FROM orders
SELECT paid AT TIME ZONE 'Atlantis/City' FROM orders
-- Reading and writing
SELECT DATE '20250309', DATE '3/9/2025', DATE 'March 9, 2025', DATE '9 Mar 2025', DATE '2025-3-9', DATE 'epoch', DATE 'infinity', DATE '0044-03-15 BC'
SELECT TIMESTAMP '2025-03-09 2:05 PM', TIMESTAMP '2025-03-09T14:05Z', TIMESTAMP '2025-03-09 14:05:00.1234567+03', TIMESTAMP '2025-03-09 24:00', TIME '12:30 AM'
SELECT TIMESTAMPTZ '2025-03-09 14:05+0530', TIMESTAMPTZ '2025-03-09 14:05 PST', TIMESTAMPTZ '2025-07-09 14:05 Europe/Paris', TIMESTAMPTZ '2025-03-09'
SELECT DATE '2025-02-30'
SELECT INTERVAL '1.5 days', INTERVAL '1.5 months', INTERVAL '2 weeks ago', INTERVAL '90', INTERVAL '1 m', INTERVAL '1-2', INTERVAL '3 4:05:06', INTERVAL 'P1Y2M3DT4H5M'
SELECT INTERVAL '3' DAY, INTERVAL '-2' MONTH, INTERVAL '0', INTERVAL '-1 day 2 hours', INTERVAL '1 year -1 day', INTERVAL '-1 year -1 mon 3 days -00:00:01.5', '5m'::interval, '1h30m'::interval
SELECT day::text, placed::text, paid::text, wait::text, 'on ' || day, concat(paid) FROM orders
SELECT day::text::date, placed::text::timestamp, paid::text::timestamptz, paid::text::timestamp, paid::text::date, wait::text::interval FROM orders
SELECT to_char(placed, 'Mon YYYY'), to_char(placed, 'HH12:MI AM'), to_char(placed, 'YYYY-MM-DD"T"HH24:MI:SS.MS') FROM orders
SELECT to_char(day, 'Month DD, YYYY'), to_char(day, 'FMMonth FMDD'), to_char(day, 'Day|DAY|day|Dy|DY|dy'), to_char(day, 'MON mon MONTH RM rm') FROM orders
SELECT to_char(day, 'YYYY-"Q"Q'), to_char(day, 'IYYY-IW-ID'), to_char(day, 'WW W D DDD IDDD J CC'), to_char(day, 'YY YYY Y IY Y,YYY AD') FROM orders
SELECT to_char(placed, 'hh:mi:ss pm'), to_char(placed, 'FMHH12 P.M. US SSSS FF2'), to_char(day, 'FMDDth "of" FMMonth DDTH'), to_char(day, 'yyyymmdd'), to_char(day, '100% ''x''') FROM orders
SELECT to_char(paid, 'YYYY-MM-DD HH24:MI OF'), to_char(paid, 'TZH:TZM'), to_char(placed, 'HH24 TZ OF'), to_char(wait, 'DD HH24:MI:SS'), to_char(day, 'TMMonth') FROM orders WHERE wait > '0'
SELECT to_char(day, 'YYYYMM')::int, to_char(day, 'YYYY-MM') AS month, count(*) FROM orders GROUP BY 1, 2 ORDER BY month DESC
SELECT to_date('09 Mar 2025', 'DD Mon YYYY'), to_date('20250309', 'YYYYMMDD'), to_date('3/9/25', 'MM/DD/YY'), to_date('2025-03', 'YYYY-MM'), to_date('2025 10', 'IYYY IW'), to_date('December 1999', 'Month YYYY')
SELECT to_timestamp('2025-03-09 02:05 PM', 'YYYY-MM-DD HH12:MI AM'), to_timestamp('2025-01-09 12:05:01.5 -03', 'YYYY-MM-DD HH24:MI:SS.MS TZH'), to_timestamp(1741521600.5), to_timestamp(id) FROM orders WHERE id < 10
SELECT to_date(to_char(day, 'DD.MM.YYYY'), 'DD.MM.YYYY') FROM orders
SELECT to_timestamp('14:05', 'HH24:MI')::time, to_date(to_char(day, 'MM'), 'MM') FROM orders
SELECT to_date('2025-13-01', 'YYYY-MM-DD')
