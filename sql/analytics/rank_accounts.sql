-- Accounts by the rings they sit in, and by how much of their activity lies there.
-- Reads reviews(customer, product) and customers(customer, ...).
SELECT
    customer,
    country,
    count(*) AS rings,
    max(edges_inside) AS ring_reviews,
    max(edges_inside / degree) AS share_of_reviews
FROM group_members('reviews', left_col := 'customer', right_col := 'product', n := 100)
JOIN customers ON customer = left_node
GROUP BY customer, country
ORDER BY rings DESC, share_of_reviews DESC, customer;
