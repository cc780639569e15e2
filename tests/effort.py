"""The cases of the property tests. DUCKMBE_EFFORT multiplies them; DUCKMBE_SEED moves them."""

import os


def cases(n):
    """The seeds of a property test that usually tries n."""
    first = int(os.environ.get("DUCKMBE_SEED", 0))
    return range(first, first + n * int(os.environ.get("DUCKMBE_EFFORT", 1)))
