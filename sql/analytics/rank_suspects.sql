-- Accounts by the surprising groups they sit in, and by how much of their activity lies there.
-- Reads reviews(customer, product) and customers(customer, ...).
SELECT
    customer,
    country,
    count(*) AS groups,
    max(edges_inside) AS reviews_inside,
    max(edges_inside / degree) AS share_of_reviews
FROM group_members('reviews', left_col := 'customer', right_col := 'product', n := 100)
JOIN customers ON customer = left_node
GROUP BY customer, country
ORDER BY groups DESC, share_of_reviews DESC, customer;
