"""Brute force, straight from the definitions. It shares no code with the package."""

import itertools


def neighbours(edges):
    of_left = {}
    for left, right in edges:
        of_left.setdefault(left, set()).add(right)
    return of_left


def _result(lefts, rights):
    return tuple(sorted(lefts)), tuple(sorted(rights))


def at_least(results, min_left, min_right):
    return sorted(r for r in results if len(r[0]) >= min_left and len(r[1]) >= min_right)


def maximal_bicliques(edges, min_left=1, min_right=1):
    """The right sides are all the intersections of left nodes' neighbourhoods."""
    of_left = neighbours(edges)
    sides = set()
    for rights in map(frozenset, of_left.values()):
        sides |= {rights} | {rights & side for side in sides}
    results = [_result((v for v in of_left if side <= of_left[v]), side) for side in sides]
    return at_least(results, max(min_left, 1), max(min_right, 1))


def _subsets(nodes):
    return itertools.chain.from_iterable(
        itertools.combinations(nodes, size) for size in range(len(nodes) + 1)
    )


def maximal_biplexes(edges, k, min_left=1, min_right=1):
    """For every set of left nodes, grow every set of right nodes that makes a k-biplex with it."""
    edges = set(edges)
    all_lefts, all_rights = (sorted({edge[side] for edge in edges}) for side in range(2))

    def is_biplex(lefts, rights):
        holes = [(a, b) for a in lefts for b in rights if (a, b) not in edges]
        return all(
            sum(hole[side] == other[side] for other in holes) <= k
            for hole in holes
            for side in range(2)
        )

    results = []
    for lefts in _subsets(all_lefts):
        # A right node joined to all of them could always be added.
        whole = tuple(b for b in all_rights if all((a, b) in edges for a in lefts))
        pending = [(whole, [b for b in all_rights if b not in whole], [])]
        while pending:
            rights, later, earlier = pending.pop()
            later, earlier = (
                [b for b in nodes if is_biplex(lefts, (*rights, b))] for nodes in (later, earlier)
            )
            pending += [
                ((*rights, b), later[i + 1 :], earlier + later[:i]) for i, b in enumerate(later)
            ]
            others = [a for a in all_lefts if a not in lefts]
            if (
                not later
                and not earlier
                and not any(is_biplex((*lefts, a), rights) for a in others)
            ):
                results.append(_result(lefts, rights))
    return at_least(results, max(min_left, 1), max(min_right, 1))
