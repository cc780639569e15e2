-- Filters
SELECT 'a_b' LIKE 'a\_b', 'axb' LIKE 'a\_b', 'a\b' LIKE 'a\\b', 'a%' LIKE 'a!%' ESCAPE '!', 'a\b' LIKE 'a\b' ESCAPE ''
SELECT name LIKE '%\_%', name LIKE '%\%%', name NOT LIKE 'b%', name LIKE '___\_smith', name LIKE '%\\%' FROM customers
SELECT name ILIKE '%CHLOÉ%', city NOT ILIKE 'OS%', lower(city) LIKE '%sl%', name LIKE city || '%', name ~~ 'b%' FROM customers
SELECT name LIKE ANY (ARRAY['A%', '%\_%']), city ILIKE ANY ('{os%,z%}'), name NOT LIKE ALL (ARRAY['A%', 'b%']) FROM customers
SELECT name SIMILAR TO '%(Ann|smith)%', city SIMILAR TO '[oO]s_o', name NOT SIMILAR TO '%[0-9]+\%%', 'a.c' SIMILAR TO 'a.c', 'abc' SIMILAR TO 'a.c' FROM customers
SELECT 'x|y' SIMILAR TO '%(x\|y)%', 'x' SIMILAR TO '%(x\|y)%', 'a%' SIMILAR TO 'a#%' ESCAPE '#', E'a\nb' SIMILAR TO 'a_b'
SELECT name ~ 'smith', name ~* '^ann', name !~ '\d', city !~* 'O$', name ~ '\ysmith', name ~ '\mNeil\M', city ~ '^\w+$', city ~ '^[[:alpha:]]+$' FROM customers
SELECT name ~ city, city ~ ('^' || left(city, 1)), regexp_like(name, 'ANN', 'i') FROM customers
SELECT id FROM customers WHERE strpos(lower(name), 'n') > 0 OR position('_' IN name) = 4 OR starts_with(city, 'S')
SELECT id FROM customers WHERE name IS NULL OR name = '' OR (city <> 'oslo' OR city IS NULL) AND NOT is_member
SELECT city IN ('oslo', 'Oslo'), city > 'P', city BETWEEN 'A' AND 'Z', city IS DISTINCT FROM 'oslo', city COLLATE "C" < 'a' FROM customers
SELECT id FROM orders WHERE quantity LIKE '1%'
SELECT id FROM orders WHERE CAST(quantity AS text) LIKE '1%'
-- Functions
SELECT length(name), char_length(city), octet_length(city), bit_length(city), ascii(name), chr(233) FROM customers
SELECT upper(name), lower(city), initcap(name), reverse(city), md5(name), repeat(city, 2), repeat('x', -1) FROM customers
SELECT trim(name), ltrim(name), rtrim(name), btrim(city, 'oO'), trim(LEADING 'b' FROM name), trim(TRAILING FROM name) FROM customers
SELECT substring(name FROM 2 FOR 3), substr(name, 0, 3), substr(name, -2), substr(name, -5, 3), substring(name, 4), substring(name FOR 2) FROM customers
SELECT substr(name, 1, -1) FROM customers
SELECT left(name, 3), right(name, 3), left(name, -2), right(name, -2), lpad(city, 6, '*-'), rpad(city, 3), lpad(id::text, 3, '0') FROM customers
SELECT replace(name, 'n', 'NN'), translate(name, 'abn', 'AB'), replace(name, '', 'x'), overlay(city PLACING '**' FROM 2), overlay(city PLACING '' FROM 2 FOR 2) FROM customers
SELECT split_part(name, ' ', 1), split_part(name, ' ', 9), split_part(name, ' ', -1), split_part(name, '', 1) FROM customers
SELECT name || city, name || id, id || ':' || joined, 'is ' || is_member, 'a' || NULL, 1 + 2 || 'x' FROM customers
SELECT concat(name, ' ', city, id, is_member), concat_ws('-', name, city, joined), concat(NULL) FROM customers
SELECT concat(price, '|', weight, '|', tags), price || ' USD' FROM orders
SELECT format('%s has %L in %I, 5%%', id, name, coalesce(city, 'x')), format('%2$s %1$-4s|%5s', 'a', 'b'), format('%s', NULL) FROM customers
SELECT quote_ident(city), quote_literal(name), quote_ident('select'), quote_ident('name'), parse_ident('Sales."Order Lines"') FROM customers
SELECT substring(name FROM '[a-z]+'), substring(name FROM '_(.)'), substring(city, 'x'), regexp_substr(name, 'n+'), regexp_count(name, '[a-z]') FROM customers
SELECT regexp_replace(name, '[aeiou]', '*'), regexp_replace(name, '(\w)(\w)', '\2\1', 'g'), regexp_replace(name, 'N', '<\&>', 'gi') FROM customers
SELECT regexp_match(name, '(\w+)[ _](\w+)'), (regexp_match(city, 's.'))[1], regexp_split_to_array(name, '\s+') FROM customers
SELECT regexp_split_to_table('a, b,c', ', ?')
SELECT name::varchar(3), city::char(6), city::char(6) || '|', length(city::char(6)), city::char(6) = 'oslo', name::varchar, 'abc'::char, city::name FROM customers
SELECT CAST(name AS TEXT) AS "Name", CAST(city AS VARCHAR(1024)), CASE WHEN id > 2 THEN name::varchar ELSE 'x' END, upper(city::varchar), max(city::varchar) OVER () FROM customers
SELECT E'tab\there', $$it's$$, U&'\00e9', 'a''b', '', 'back\slash'
SELECT encode('hi'::bytea, 'hex'), encode(convert_to(city, 'UTF8'), 'base64'), decode('6869', 'hex'), '\x00ff'::bytea, 'a\\b\001'::bytea, length('\x00ff'::bytea), to_hex(255), to_hex(-1) FROM customers
SELECT 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'::uuid, md5(name)::uuid, md5('x')::uuid::text FROM customers
-- Arrays
SELECT '{a,b}'::text[], '{1, 2,NULL}'::int[], '{"a,b","c\"d",""}'::varchar[], '{}'::bigint[], '{1.5,2.25}'::numeric[], '{2025-01-01}'::date[], '{t,f}'::bool[]
SELECT '{a,b'::text[]
SELECT ARRAY[1, 2.5], ARRAY['a', NULL], ARRAY[stars, quantity], ARRAY[]::int[], ARRAY['1', '2']::int[], ARRAY[weight], ARRAY[price, 1] FROM orders
SELECT tags, ARRAY[id, -1], ARRAY[id::float], (ARRAY[id])[2:], (ARRAY[id])[1:quantity] FROM orders
SELECT tags, sizes, tags::text, sizes::text[], sizes::bigint[], tags::text::text[], sizes::text::int[] FROM orders
SELECT sizes[1], sizes[0], sizes[-1], sizes[9], sizes[2:3], sizes[:1], sizes[2:], sizes[-1:1], tags[stars] FROM orders
SELECT cardinality(sizes), array_length(sizes, 1), array_length(sizes, 2), array_lower(tags, 1), array_upper(tags, 1), array_ndims(tags), array_dims(sizes) FROM orders
SELECT 2 = ANY (sizes), 5 = ANY (sizes), 2 <> ALL (sizes), 2 < ANY (sizes), 2 <= ALL (sizes), stars = ANY (sizes), 2.0 = ANY (sizes), 2.4 = ANY (sizes) FROM orders
SELECT 'a' = ANY (tags), NOT 'a' = ANY (tags), quantity = ANY ('{1,2,3}'), quantity = ANY ('{}'), stars <> ALL (ARRAY[1, 5]), code = ANY (ARRAY['4', NULL]) FROM orders
SELECT id FROM orders WHERE 'a' = ANY (tags) AND sizes @> ARRAY[1] AND array_length(sizes, 1) >= 2
SELECT sizes @> '{1,3}', sizes <@ ARRAY[1, 2, 3, 5], tags && '{a,q}', tags @> '{}', sizes = '{2}' FROM orders
SELECT sizes || 4, 0 || sizes, sizes || sizes, array_append(tags, 'q'), array_prepend(1, sizes), array_cat(sizes, '{7}'), tags || ARRAY['x'] FROM orders
SELECT array_position(sizes, 2), array_remove(tags, NULL), array_remove(sizes, 2), array_replace(sizes, 2, 0) FROM orders
SELECT array_to_string(tags, ','), array_to_string(sizes, '-', '?'), array_to_string(ARRAY[true], ',') FROM orders
SELECT string_to_array(name, ' '), string_to_array(city, NULL), string_to_array(city, ''), string_to_array('a,x', ',', 'x') FROM customers
SELECT id, unnest(tags), unnest(sizes) FROM orders
SELECT id, tag FROM orders, unnest(tags) AS tag
SELECT id, t.* FROM orders CROSS JOIN LATERAL unnest(sizes) WITH ORDINALITY AS t(size, place)
SELECT id, s FROM orders LEFT JOIN LATERAL unnest(sizes) s ON true
SELECT * FROM unnest(ARRAY[1, 2, 3], ARRAY['a', 'b']) AS t(n, letter)
SELECT s[i] FROM generate_series(1, 2) i, string_to_array('a,b', ',') s
SELECT id, generate_subscripts(sizes, 1) FROM orders
SELECT ARRAY(SELECT quantity FROM orders ORDER BY id DESC), ARRAY(SELECT name FROM customers WHERE false)
SELECT code || tags, tags || code, quote_literal(stars > 3), json_build_object(id > 3, 1) FROM orders
-- JSON
SELECT json_array_length(note) FROM orders
SELECT note, note -> 'a', note -> 'a' ->> 'b', note ->> 'z', note -> 0, note ->> -1, note -> 'c' ->> 1, note -> '0' FROM orders
SELECT note #> '{a,b}', note #>> ARRAY['c', '1'], (note #>> array['a', 'b']::text[])::bigint, json_typeof(note), note::jsonb FROM orders
SELECT json_extract_path_text(note, 'a', 'b'), jsonb_extract_path(note::jsonb, 'c'), note::jsonb ? 'a', note::jsonb ? 'text' FROM orders
SELECT json_build_object('id', id, 'day', day, 'at', placed, 'paid', paid, 'tags', tags), json_build_array(price, code, NULL), to_json(code), to_jsonb(sizes) FROM orders
SELECT json_agg(quantity ORDER BY id), json_object_agg(id, code) FROM orders
SELECT row_to_json(c), to_json(c) FROM customers c
SELECT json_agg(t) FROM (SELECT id, city FROM customers WHERE id = 1) t
SELECT value, json_array_length('[1, 2]') FROM json_array_elements_text('["a", 2]')
