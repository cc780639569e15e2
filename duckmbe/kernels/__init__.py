"""The search algorithms. They see integer arrays and know nothing of DuckDB or Arrow."""
