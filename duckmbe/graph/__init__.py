"""Bipartite graphs as integer arrays."""
