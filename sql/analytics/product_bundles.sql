-- Closed item sets: products bought together, to which none can be added without losing a buyer.
-- Reads reviews(customer, product). min_left is the least support and min_right the least size.
SELECT
    right_nodes AS bundle,
    left_size AS support,
    round(left_size / (SELECT count(DISTINCT customer) FROM reviews), 4) AS share
FROM maximal_bicliques(
    'reviews', left_col := 'customer', right_col := 'product', min_left := 10, min_right := 2
)
ORDER BY support DESC, bundle;
