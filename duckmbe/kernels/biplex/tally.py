"""Find the nodes that are neighbours of enough of some others, the *sources*.

A node that needs t sources has one outside any t - 1 of them. So the lists of a few hubs need not
be swept: the nodes that the other lists turn up are looked up in them.
"""

from duckmbe.kernels.biplex.layout import Search
from duckmbe.native.jit import inline, step
from duckmbe.native.memory import Ints, shift
from duckmbe.native.sorting import first_at_least

# A look-up costs as much as sweeping this many entries of a list.
LOOK_UP_COST = 16
_NO_HUBS = 1 << 62


@step
def tally_neighbours(
    search: Search, nodes: Ints, n_nodes: int, branch: int, least: int, target: Ints
) -> int:
    """List the nodes with `least` neighbours among those given, less the branch's excluded ones."""
    tally, neighbours, sources = search.tally, search.neighbours, search.sources
    n_sources = 0
    for i in range(n_nodes):
        sources[n_sources] = nodes[i]
        n_sources += (search.rank[nodes[i]] >= branch) | (search.rank[nodes[i]] < 0)
    if n_sources < least:
        return 0
    hub_degree = _hub_degree(search, n_sources, least)

    count = n_hubs = 0
    for i in range(n_sources):
        source = sources[i]
        if degree(search, source) >= hub_degree:
            sources[n_hubs] = source
            n_hubs += 1
            continue
        for at in range(search.start[source], search.start[source + 1]):
            target[count] = neighbours[at]
            count += tally[neighbours[at]] == 0
            tally[neighbours[at]] += 1
        search.fuel -= 2 * degree(search, source)

    kept = 0
    for i in range(count):
        node = target[i]
        n_met, tally[node] = tally[node], 0
        for hub in range(n_hubs):
            if least - (n_hubs - hub) <= n_met < least:
                n_met += are_neighbours(search, node, sources[hub])
        target[kept] = node
        kept += n_met >= least
    return kept


@step
def _hub_degree(search: Search, n_sources: int, least: int) -> int:
    """The least degree of the hubs: fewer than `least` sources that far outweigh all the rest."""
    n_spare, bound, hub_degree = least - 1, _NO_HUBS, _NO_HUBS
    while n_spare:
        longest = n_longest = rest = 0
        for i in range(n_sources):
            length = degree(search, search.sources[i])
            length = length if length < bound else 0
            n_longest = 1 if length > longest else n_longest + (length == longest)
            longest, rest = max(longest, length), rest + length
        if n_longest > n_spare or longest <= search.look_up_cost * max(rest - n_spare * longest, 1):
            break
        if longest > search.look_up_cost * (rest - n_longest * longest):
            hub_degree = longest
        n_spare, bound = n_spare - n_longest, longest
    return hub_degree


@inline
def degree(search: Search, node: int) -> int:
    return search.start[node + 1] - search.start[node]


@step
def are_neighbours(search: Search, node: int, other: int) -> bool:
    """Looks in the first one's list."""
    search.fuel -= 2 * search.look_up_cost
    listed, length = shift(search.neighbours, search.start[node]), degree(search, node)
    at = first_at_least(listed, length, other)
    return at < length and listed[at] == other
