"""Maximal bicliques and k-biplexes as DuckDB table functions."""

from pathlib import Path as _Path

# A wheel holds udfs/ and sql/ inside this package; in a checkout they lie beside it.
if not (_Path(__file__).parent / "udfs").is_dir():
    __path__.append(str(_Path(__file__).parents[1]))

from duckmbe.cluster import export
from duckmbe.interface.connection import connect, register
from duckmbe.pushdown import optimize
from duckmbe.version import VERSION

__all__ = ["connect", "export", "optimize", "register"]
__version__ = VERSION
