FROM (VALUES ('ann', 'mug'), ('ann', 'jar'), ('bob', 'mug'), ('bob', 'jar'), ('cy', 'mug'))
    reviews(customer, product)
