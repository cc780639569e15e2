-- Customers who have these products also have that one. Reads reviews(customer, product).
-- min_left is the least support. The rules are those of closed item sets: any other rule has the
-- support of one of these, with products left out.
WITH
    item_sets AS MATERIALIZED (
        SELECT unnest(right_nodes) AS product, right_nodes AS products, left_size AS support
        FROM maximal_bicliques(
            'reviews', left_col := 'customer', right_col := 'product', min_left := 10
        )
    ),
    rules AS (
        SELECT
            list_filter(products, lambda other: other != product) AS antecedent,
            product AS consequent,
            support
        FROM item_sets
        WHERE len(products) > 1
    ),
    -- Any item set has the support of the most frequent closed one that holds it.
    confident AS (
        SELECT antecedent, consequent, rules.support, rules.support / max(holder.support) AS confidence
        FROM rules
        JOIN item_sets holder
            ON holder.product = antecedent[1] AND list_has_all(holder.products, antecedent)
        GROUP BY antecedent, consequent, rules.support
    ),
    shares AS (
        SELECT
            product AS consequent,
            max(support) / (SELECT count(DISTINCT customer) FROM reviews) AS share
        FROM item_sets
        GROUP BY product
    )
SELECT antecedent, consequent, support, confidence, confidence / share AS lift
FROM confident
JOIN shares USING (consequent)
WHERE confidence >= 0.5
ORDER BY lift DESC, support DESC, antecedent, consequent;
