"""The default biclique engine.

A search node has *items*, the nodes that all chosen rows share, and *rows*, the nodes of the
other side, each seen as its set of items. A row is a candidate, or it is excluded because an
earlier branch took it. A branch whose items lie inside an excluded row was reported before.
Items are the kernel's left side and rows its right side.

A node takes the cheapest of five forms:

- `lists`: occurrence lists, for many items and few edges;
- `columns`: an item is a bit for each row, for most of the nodes with many items;
- `matrix`: a row is several machine words, where nearly all rows have many items;
- `words`: a row is one machine word, for at most 63 items;
- `leaves`: a word node with few candidates lists its results at once. Most are found here.
"""
