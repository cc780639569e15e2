"""Rings planted in a graph, graphs without any, and the test of whether a ring was found."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Edges = NDArray[np.int64]  # a row an edge; each side's nodes are numbered from zero
Block = tuple[Any, Any]  # left nodes and right nodes

N_RINGS = 10
LEAST_F1 = 0.8


class Kind(NamedTuple):
    presence: float  # the chance of each of a ring's edges
    is_hijacked: bool = False  # its left members are drawn by degree


KINDS = {"plain": Kind(0.9), "80%": Kind(0.8), "hijacked": Kind(0.9, is_hijacked=True)}


def planted(edges: Edges, kind: Kind, seed: int) -> tuple[Edges, list[Block]]:
    """Each left member also gets a ring's width of camouflage, to nodes drawn by degree."""
    draw = np.random.default_rng(seed)
    left_shares, right_shares = (np.bincount(side) / len(edges) for side in edges.T)
    parts, rings = [edges], []
    for _ in range(N_RINGS):
        odds = left_shares if kind.is_hijacked else None
        lefts = draw.choice(len(left_shares), draw.integers(10, 26), replace=False, p=odds)
        rights = draw.choice(len(right_shares), draw.integers(6, 13), replace=False)
        ends = np.repeat(lefts, len(rights))
        cells = np.column_stack([ends, np.tile(rights, len(lefts))])
        camouflage = draw.choice(len(right_shares), len(ends), p=right_shares)
        parts += [
            cells[draw.random(len(cells)) < kind.presence],
            np.column_stack([ends, camouflage]),
        ]
        rings.append((lefts, rights))
    return _distinct(np.concatenate(parts)), rings


def shuffled(edges: Edges, seed: int) -> Edges:
    """The right ends dealt out anew. Degrees stay, but for the edges that come out twice."""
    return _distinct(
        np.column_stack([edges[:, 0], np.random.default_rng(seed).permutation(edges[:, 1])])
    )


def _distinct(edges: Edges) -> Edges:
    return np.column_stack(np.divmod(np.unique(edges[:, 0] << 32 | edges[:, 1]), 1 << 32))


def n_found(rings: list[Block], blocks: Iterable[Block]) -> int:
    """The rings whose nodes some block matches."""
    answers = [(set(lefts), set(rights)) for lefts, rights in blocks]

    def f1(ring: Block, answer: Block) -> float:
        shared = sum(
            len(found.intersection(side)) for side, found in zip(ring, answer, strict=True)
        )
        return 2 * shared / sum(map(len, (*ring, *answer)))

    return sum(any(f1(ring, answer) >= LEAST_F1 for answer in answers) for ring in rings)
