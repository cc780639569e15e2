-- The rows behind each result, with all their columns. Reads reviews(customer, product, ...).
-- Any function that returns left_nodes and right_nodes can stand in the call's place.
WITH members AS (
    SELECT rank, unnest(left_nodes) AS customer, right_nodes
    FROM top_bicliques(
        'reviews', left_col := 'customer', right_col := 'product',
        n := 2, min_left := 5, min_right := 5
    )
)
SELECT rank, reviews.*
FROM members
JOIN reviews USING (customer)
WHERE list_contains(right_nodes, product)
ORDER BY rank, customer, product;
