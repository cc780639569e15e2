-- Accounts by the rings they sit in. Reads reviews(customer, product) and customers(customer, ...).
-- The members stream past the customers, so the rings are never all in memory.
SELECT
    customer,
    country,
    count(*) AS rings,
    max(left_size * right_size) AS largest_ring_reviews
FROM biclique_members(
    'reviews', left_col := 'customer', right_col := 'product', min_left := 5, min_right := 5
)
JOIN customers ON customer = left_node
GROUP BY customer, country
ORDER BY rings DESC, largest_ring_reviews DESC, customer;
