"""Edges from files as people have them. Where a file could mean two things, reading stops.

Bytes are unpacked (`packing`) and decoded (`encoding`) a block at a time. A file that says what
it is goes to its reader in `formats`, or is refused by name (`foreign`). Any other is split into
a `table`, whose first rows tell whether it is an edge list, baskets or a matrix (`shape`).
`read` is the way in.
"""
