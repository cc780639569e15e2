-- Rings whose reviews were all written within 48 hours. Reads reviews(customer, product, reviewed_at).
-- A window opens every 12 hours and stays open for 48, so no ring within 36 hours is missed.
-- Each window gets its own copy of the nodes, so that one call searches them all.
WITH
    windowed AS (
        SELECT {'opens': opens, 'customer': customer} AS a, {'opens': opens, 'product': product} AS b
        FROM (
            SELECT *, time_bucket(INTERVAL 12 HOURS, reviewed_at) - to_hours(12 * back) AS opens
            FROM reviews, range(4) steps(back)
        )
    ),
    rings AS (
        SELECT
            min(left_nodes[1].opens) AS window_opens,
            list_transform(left_nodes, lambda node: node.customer) AS customers,
            list_transform(right_nodes, lambda node: node.product) AS products
        FROM maximal_bicliques('windowed', min_left := 4, min_right := 4)
        GROUP BY customers, products
    )
-- A window that sees only part of a ring adds nothing.
FROM rings part
WHERE NOT EXISTS (
    FROM rings whole
    WHERE list_has_all(whole.customers, part.customers)
        AND list_has_all(whole.products, part.products)
        AND (whole.customers, whole.products) != (part.customers, part.products)
)
ORDER BY window_opens, customers, products;
