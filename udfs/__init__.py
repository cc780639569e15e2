"""The Python functions that DuckDB calls: Arrow in, Arrow out, no algorithm."""
