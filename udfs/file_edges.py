"""The edges of files, as pages of text."""

import contextlib
import io
import threading
from collections.abc import Iterator
from concurrent.futures import Future, wait
from typing import IO, Any

import duckdb
import pyarrow as pa

from duckmbe.errors import DuckmbeError
from duckmbe.interface.values import Options
from duckmbe.readers.cells import TEXT
from duckmbe.readers.edges import Notes
from duckmbe.readers.options import ReadOptions
from duckmbe.readers.read import stream
from duckmbe.search.tracker import WAIT_SECONDS
from duckmbe.udfs.arrow import page
from duckmbe.udfs.file_access import opened


def file_pages(path: str, files: Any, key: str, options: Options) -> Iterator[pa.Array | None]:
    """`files` is an Arrow list of names, each with its content or NULL."""
    reading = ReadOptions.parse(options)
    if not files.is_valid:
        raise DuckmbeError(f"there is no file {path}. Check the path.")
    for entry in files:
        name, content = entry["name"].as_py(), entry["content"].as_py()
        with opened(name, key) if content is None else io.BytesIO(content) as file:
            yield from _one_ahead(_pages(name, file, reading, is_alone=len(files) == 1))


def _pages(name: str, file: IO[bytes], options: ReadOptions, is_alone: bool) -> Iterator[pa.Array]:
    with contextlib.closing(_Texts()) as texts:
        for edges in stream(name, file, options, Notes()):
            if edges.is_numbered and not is_alone:
                raise DuckmbeError(
                    "each file numbers its rows from 1, so they would mix. Read one file."
                )
            if len(edges.left):
                yield page({"lefts": texts.of(edges.left), "rights": texts.of(edges.right)})


def _one_ahead(pages: Iterator[pa.Array]) -> Iterator[pa.Array | None]:
    """Read the next page while DuckDB takes this one. None stands for "nothing yet"."""

    def read(outcome: Future[pa.Array | None]) -> None:
        try:
            outcome.set_result(next(pages, None))
        except BaseException as failure:
            outcome.set_exception(failure)

    ready = None
    while True:
        coming: Future[pa.Array | None] = Future()
        threading.Thread(target=read, args=[coming], name="duckmbe", daemon=True).start()
        try:
            if ready is not None:
                yield ready
            while not wait([coming], WAIT_SECONDS).done:
                yield None
        finally:  # a thread that is still inside Arrow when Python exits would abort the process
            wait([coming], 2 * WAIT_SECONDS)
        if (ready := coming.result()) is None:
            return


class _Texts:
    """Nodes as DuckDB would write them, so that ids equal those of the typed nodes."""

    def __init__(self) -> None:
        self._scratch: duckdb.DuckDBPyConnection | None = None

    def of(self, nodes: pa.Array) -> pa.Array:
        if nodes.type in (TEXT, pa.string()) or pa.types.is_integer(nodes.type):
            return nodes.cast(TEXT)
        self._scratch = self._scratch or duckdb.connect().execute("SET TimeZone = 'UTC'")
        try:
            texts = self._scratch.from_arrow(pa.table([nodes], ["node"])).project("node::VARCHAR")
            return texts.to_arrow_table()[0].cast(TEXT).combine_chunks()
        except duckdb.Error:
            raise DuckmbeError(f"nodes of type {nodes.type} cannot be read. Cast them.") from None

    def close(self) -> None:
        if self._scratch is not None:
            self._scratch.close()
