"""Edges from files as people have them. Where a file could mean two things, reading stops.

Bytes are unpacked (`packing`), decoded (`encoding`) and split into `rows`. Then `shape` tells
what the rows are, and `layouts` turns them into edges. `read` is the way in.
"""
