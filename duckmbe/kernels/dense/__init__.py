"""The biclique engine for dense and tall graphs, and for maximal itemsets.

It sees the graph as a table. *Records*, the kernel's left side, each hold some *columns*, its
right side. A search node has chosen some columns and keeps the records that hold them all. Of the
other columns, those that enough of these records hold are *live*: candidates, or excluded because
an earlier branch took them. Branches take the rarest candidate first.

Records that agree on every candidate stay together in the whole subtree, so they are merged into
one with a weight, and a deep node is tiny whatever its support. A merged record keeps just the
excluded columns that all its parts hold, which is all that the test for a repeated result needs.

A node takes one of two forms:

- `table`: a record is one or more machine words, with a bit for each column;
- `lists`: a record lists its columns, while those are few among very many.
"""
