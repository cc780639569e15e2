"""Parquet. The nodes keep their types."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace

import pyarrow as pa
import pyarrow.parquet as pq

from duckmbe.errors import DuckmbeError
from duckmbe.readers.edges import Edges, Notes
from duckmbe.readers.formats.columnar import columnar_edges, is_list
from duckmbe.readers.options import TABLE_FORMATS, ReadOptions
from duckmbe.readers.source import Source

_BATCH_CELLS = 1 << 18


def parquet(source: Source, options: ReadOptions, notes: Notes) -> Iterator[Edges]:
    notes.name_format("Parquet")
    with _damage_explained():
        file = pq.ParquetFile(
            source.seekable_file("a Parquet file"), buffer_size=1 << 20, pre_buffer=False
        )
        fields = list(file.schema_arrow)
        index = (file.schema_arrow.pandas_metadata or {}).get("index_columns", [])
        if fields and index == [fields[-1].name] and not options.names_a_column:
            if options.format in TABLE_FORMATS[1:] and options.row_names is not False:
                options = replace(options, left_col=fields[-1].name)
            elif len(fields) > 2 and fields[-1].name == "__index_level_0__":
                fields.pop()
        names = [field.name for field in fields]

    def scan(places: Sequence[int]) -> Iterator[list[pa.Array]]:
        wanted = [names[place] for place in places]
        if any(names.count(name) > 1 for name in wanted):
            raise DuckmbeError("two of its columns have one name. Rename one.")
        with _damage_explained():
            n_rows = 1 + _BATCH_CELLS // len(wanted)
            batches = file.iter_batches(n_rows, columns=list(set(wanted)), use_threads=False)
            if not file.metadata.num_rows:  # its types still count
                batches = [pa.RecordBatch.from_pylist([], file.schema_arrow)]
            for batch in batches:
                batch.validate(full=True)
                yield [_decoded(batch[name]) for name in wanted]

    list_places = [place for place, field in enumerate(fields) if is_list(field.type)]
    return columnar_edges(names, list_places, scan, options, notes)


def _decoded(column: pa.Array) -> pa.Array:
    column = column.dictionary_decode() if pa.types.is_dictionary(column.type) else column
    # Readers of text give large strings. These stay apart, as text that is not to become numbers.
    return column.cast(pa.string()) if column.type == pa.large_string() else column


@contextlib.contextmanager
def _damage_explained() -> Iterator[None]:
    try:
        yield
    except DuckmbeError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError, AttributeError) as cause:
        raise DuckmbeError(
            f"it is not valid Parquet ({str(cause)[:200]}). Get a new copy."
        ) from None
