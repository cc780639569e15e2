rings:
  target: local
  outputs:
    local:
      type: duckdb
      path: shop.duckdb
      plugins:
        - module: duckmbe.dbt
