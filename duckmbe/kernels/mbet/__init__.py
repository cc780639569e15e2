"""MBET and MBETM: Chen et al., "Maximal Biclique Enumeration: A Prefix Tree Based Approach".

The search finds only one side of each biclique, its items, as intersections of rows. Sets of
items are paths in prefix trees, commonest item first.

- `candidates`: a subproblem's sets as a tree, and extraction of the next one by jump links.
- `results`: the tree of the sets found so far. A set is new if its path is.
- `completion`: find each set's rows, for the part of that tree that is no longer needed.
- `intervals`: MBETM's check that no later row holds a set, which lets each root stand alone.
"""
