"""Measurements. Run each from the checkout's root; docs/benchmarks.md lists the commands."""
