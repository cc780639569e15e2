-- One search for each category, or store. Reads reviews(customer, product) and products(product, category).
-- A call cannot depend on an outer row. So each category gets its own copy of the nodes, no edge
-- joins two categories, and one call searches them all.
WITH by_category AS (
    SELECT
        {'category': category, 'customer': customer} AS a,
        {'category': category, 'product': product} AS b
    FROM reviews
    JOIN products USING (product)
)
SELECT
    left_nodes[1].category AS category,
    list_transform(left_nodes, lambda node: node.customer) AS customers,
    list_transform(right_nodes, lambda node: node.product) AS products
FROM maximal_bicliques('by_category', min_left := 5, min_right := 3)
ORDER BY category, edge_count DESC, products;
