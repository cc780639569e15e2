-- What a group's other members all have and one lacks. Reads reviews(customer, product).
WITH pairs AS (
    SELECT customer, unnest(right_nodes) AS product, left_size
    FROM (
        SELECT unnest(left_nodes) AS customer, right_nodes, left_size
        FROM maximal_biplexes(
            'reviews', left_col := 'customer', right_col := 'product',
            k := 1, min_left := 6, min_right := 6
        )
        WHERE missing_edges > 0
    )
)
SELECT customer, product, count(*) AS groups, max(left_size) - 1 AS peers
FROM pairs
ANTI JOIN reviews USING (customer, product)
GROUP BY customer, product
ORDER BY peers DESC, groups DESC, customer, product;
