"""The built-in example data."""
