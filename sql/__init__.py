"""The table macros, as SQL text."""
