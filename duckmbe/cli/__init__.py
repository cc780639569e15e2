"""The `duckmbe` command."""
