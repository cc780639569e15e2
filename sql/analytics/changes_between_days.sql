-- Rings that appeared or vanished between two days. Reads reviews(customer, product, reviewed_at).
-- An id depends on the members alone, so a ring that grew shows as one gone and one new.
WITH
    first_day AS (SELECT customer, product FROM reviews WHERE reviewed_at < DATE '2025-02-11'),
    second_day AS (SELECT customer, product FROM reviews WHERE reviewed_at < DATE '2025-02-12')
SELECT
    CASE WHEN earlier.biclique_id IS NULL THEN 'new' ELSE 'gone' END AS change,
    biclique_id,
    coalesce(later.left_nodes, earlier.left_nodes) AS customers,
    coalesce(later.right_nodes, earlier.right_nodes) AS products
FROM maximal_bicliques('first_day', min_left := 4, min_right := 3) earlier
FULL JOIN maximal_bicliques('second_day', min_left := 4, min_right := 3) later USING (biclique_id)
WHERE earlier.biclique_id IS NULL OR later.biclique_id IS NULL
ORDER BY change, customers, products;
