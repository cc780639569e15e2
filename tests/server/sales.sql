-- The same data for both servers, in SQL that both read alike but for the empty array, '[]'.
CREATE SCHEMA sales;
CREATE TABLE sales."Order Lines" (id UUID NOT NULL, price DECIMAL(8, 2), tags TEXT[]);
CREATE TABLE sales.customers (id INTEGER, name TEXT, city TEXT, joined DATE, is_member BOOLEAN);
INSERT INTO sales.customers VALUES
    (1, 'Ann O''Neil', 'Zürich', '2020-02-29', true), (2, 'bob_smith', 'oslo', '2023-12-31', false),
    (3, '  Chloé 100% ', NULL, '2021-01-03', NULL), (4, '', 'Oslo', NULL, true),
    (5, 'back\slash, "quoted"', 'São Paulo', '1999-12-27', false), (6, NULL, 'oslo', '2024-12-30', true);
CREATE TABLE sales.orders (
    id BIGINT, customer INTEGER, stars SMALLINT, quantity INTEGER, price DECIMAL(8, 2),
    weight DOUBLE PRECISION, ratio REAL, day DATE, placed TIMESTAMP, paid TIMESTAMPTZ,
    wait INTERVAL, code TEXT, tags TEXT[], sizes INTEGER[], note JSON
);
INSERT INTO sales.orders VALUES
    (1, 1, 5, 3, 19.99, 2.5, 0.1, '2025-03-09', '2025-03-09 14:05:07.25', '2025-03-09 12:00:00+00',
        '1 day 02:03:04', '007', ARRAY['a', 'b c'], ARRAY[1, 2, 3], '{"a": {"b": 1}, "c": [1, "x"]}'),
    (2, 1, 4, 10, 0.30, 0.1, 1.5, '2025-01-01', '2025-01-01 00:00:00', '2024-12-31 23:30:00+00',
        '45 minutes', '12', ARRAY['b c', NULL], ARRAY[2], '{"a": null}'),
    (3, 2, 1, -7, -12.50, -3.5, 1234567, '2024-02-29', '2024-02-29 23:59:59.999999',
        '2024-11-03 05:30:00+00', '-3 days', '-4', '[]', ARRAY[5, NULL], '[1, 2]'),
    (4, 2, NULL, 0, 1000.00, 1e15, NULL, '2024-12-30', '2024-12-30 12:00:00', NULL,
        '14 months', NULL, NULL, NULL, NULL),
    (5, 3, 5, 7, NULL, NULL, 0.25, NULL, NULL, '2025-07-01 00:00:00+00',
        NULL, '4', ARRAY['a'], '[]', '"text"'),
    (9000000000, NULL, 2, 2, 12345.67, 0.00001, 100, '2021-01-03', '2021-01-03 00:30:00',
        '2025-03-30 01:00:00+00', '36 hours', '0', ARRAY['', 'NULL'], ARRAY[3, 1], '{"c": 2.5}'),
    (7, 5, 4, 1, 2.50, 100, 2.5, '2000-12-31', '2000-12-31 09:08:07', '2025-03-08 17:00:00+00',
        '1.5 seconds', '100', ARRAY['z', 'a'], ARRAY[9], '{}');
CREATE VIEW sales.large_orders AS SELECT id, price FROM sales.orders WHERE price > 10;
COMMENT ON TABLE sales.orders IS 'What was bought';
COMMENT ON COLUMN sales.orders.stars IS 'From 1 to 5';
