"""Brute force, straight from the definitions. It shares no code with the package."""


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
