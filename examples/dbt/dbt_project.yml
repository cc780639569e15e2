# Run with: dbt run --project-dir examples/dbt --profiles-dir examples/dbt
name: rings
profile: rings
flags:
  send_anonymous_usage_stats: false
models:
  +materialized: table
