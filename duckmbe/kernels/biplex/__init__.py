"""The default k-biplex engine.

A search node sorts the nodes of both sides into *chosen* ones, which form a k-biplex,
*candidates*, which could each join them, and *excluded* ones, which could join too but were taken
by an earlier branch. With no candidates and nothing excluded, the chosen ones are a result.
A *miss* is a pair of nodes from opposite sides with no edge.

- `order`: choose the nodes that results are found from.
- `roots`: a result is found from its first node, in that node's neighbourhood.
- `tally`: find that neighbourhood without sweeping hubs.
- `branches`: derive a child from its parent, and report results.
- `settle`: drop what the size bounds rule out, and choose what every result must hold.
- `floor`: in a search of the best few, give up what cannot place.
- `branching`: pick the candidates to branch on.
- `leaves`: with few candidates left, try all choices of them at once.
- `thinning`: for an estimate, take only a random part of the branches.
- `misses`: count them, from bits or from lists.
- `matrix`: renumber what is left, so that rows of bits stay short.
"""
