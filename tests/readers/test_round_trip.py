"""Random graphs in every layout, untidily saved, come back equal or with advice that works."""

import random

import pytest
from effort import cases
from fuzz import run_case
from reading import advice_in, edges_of, use_small_blocks
from sketches import Graph
from table_writers import attributes
from writers import LAYOUTS, saved

from duckmbe.errors import DuckmbeError


@pytest.mark.parametrize("layout", LAYOUTS, ids=lambda layout: layout.__name__)
def test_round_trip(layout):
    for seed in cases(8):
        rng = random.Random(seed)
        written = layout(Graph(rng))
        data = saved(rng, written)
        with pytest.MonkeyPatch.context() as monkeypatch:
            if seed % 2:
                use_small_blocks(monkeypatch)
            assert set(edges_of(data, written.name, **written.options)) == written.edges, seed
            if layout is attributes:  # unasked, a table is an edge list
                continue
            try:
                outcomes = [edges_of(data, written.name)]
            except DuckmbeError as doubt:
                outcomes = [edges_of(data, written.name, **o) for o in advice_in(str(doubt))]
            assert written.edges in map(set, outcomes), seed


def test_damaged_files_give_edges_or_a_clear_error():
    for seed in cases(150):
        run_case(seed)
