"""The best n bicliques, by branch and bound.

A result is found from its smaller side, its *rows*; the other side is its *items*. So the search
is shallow, and a row needs about the root of the best edge count for its degree.

Rows are taken widest first, and a branch may add only rows that came before its own. The earliest
branches are then tiny and hold the widest rows, so the floor is high before the search is large.
Later rows are *excluded*: a branch whose items lie inside one is found under that row.

- `ranked`: both sides as one list of nodes, and which results belong to which side;
- `roots`, `hubs`: from a row's neighbourhood to a matrix of bits;
- `branches`: the search within a matrix;
- `bounds`: the sizes that a node can still reach;
- `results`: reporting, and raising the floor.

The branches depend on the floor, so threads share only those of the root.
"""
