"""Past the sample: the fast way agrees with the slow one, memory is flat, and limits hold."""

import bz2
import csv
import gzip
import io
import itertools
import json
import random
import tarfile
import zipfile

import duckdb
import openpyxl
import pytest
from effort import cases
from reading import advice_in, edges_of, refusal, use_small_blocks

from duckmbe.errors import DuckmbeError
from duckmbe.readers import columns, encoding, packing, source, splitting, storing
from duckmbe.readers.edges import Notes
from duckmbe.readers.formats import json_records
from duckmbe.readers.options import ReadOptions
from duckmbe.readers.read import stream

EDGES = [(f"u{n % 7}", f"p{n}") for n in range(200)]
BODY = "".join(f"{left},{right}\n" for left, right in EDGES)
LONG = "user,item\n" + BODY


@pytest.fixture(autouse=True)
def _small_blocks(monkeypatch):
    use_small_blocks(monkeypatch)


def outcome(data, **options):
    try:
        return edges_of(data, **options)
    except DuckmbeError as failure:
        return str(failure)


def test_plain_blocks_take_the_fast_way(monkeypatch):
    taken = []
    for module, name in (splitting, "plain_columns"), (json_records, "_bulk"):
        fast = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a, f=fast: taken.append(r := f(*a)) or r)
    csv.writer(quoted := io.StringIO(), quoting=csv.QUOTE_ALL).writerows(EDGES)
    as_json = "".join(json.dumps({"a": a, "b": b}) + "\n" for a, b in EDGES)
    for text in LONG, quoted.getvalue(), BODY.replace(",", " "), BODY.replace(",", "::"), as_json:
        taken.clear()
        assert edges_of(text) == EDGES
        assert len(taken) > 10
        assert None not in taken


def test_the_fast_way_agrees_with_the_slow_one(monkeypatch):
    oddities = [" ", "\t", "\n", "\n\n", ",", '"', '""', ',"a\nb"', "#", "\n# ", "é ", "NA", "\n,"]
    for seed in cases(30):
        rng = random.Random(seed)
        lines = [f'{a},"{b}",1' if seed % 3 else f"{a},{b},1" for a, b in EDGES[:90]]
        for row in rng.sample(range(60, 90), 2):
            place = rng.choice([0, 2, 3, rng.randrange(9), 99])
            lines[row] = lines[row][:place] + rng.choice(oddities) + lines[row][place:]
        text = "\n".join(["user,item,n"] * (seed % 2) + lines).replace(",", rng.choice(", \t"))
        fast = outcome(text)
        with monkeypatch.context() as patch:
            patch.setattr(splitting, "plain_columns", lambda *_: None)
            assert outcome(text) == fast, seed


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LONG + "Roe, Al,tea\n", "line 202 has more cells than the header"),
        (BODY + "a,b,c\n" + BODY, "line 201 has 3 cells and most have 2"),
        (BODY + "a\n" + BODY, "line 201 has one cell"),
        (LONG + 'a,"b\n' + BODY, "quote on line 202"),
        (LONG + "# a,b\n", "line 202 may be a comment"),
        (LONG.encode() + "Иван,чай\n".encode("cp1251"), "line 202 is not UTF-8"),
        (("é" + LONG).encode() + "é,b\n".encode("cp1252"), "line 202 is not UTF-8"),
        (LONG + "a,\0\n", "line 202 has a zero byte"),
        ('{"a": 1, "b": 2}\n' * 200 + '{"a": 1, "b"\n', "line 201 is not valid JSON"),
        ("9 200\n" + "1 2\n" * 200, "line 1 looks like a size line"),
        (gzip.compress(LONG.encode())[:-6], "cannot be unpacked"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_a_late_fault_names_its_line(text, cause):
    assert cause in refusal(text)


def test_late_untidiness_is_tidied():
    tail = 'user,item\n\n Zoë , "a,\nb" \n# end\nlonely,\n'
    assert edges_of((LONG + tail).encode("cp1252")) == [*EDGES, ("Zoë", "a,\nb")]
    late = BODY + "a,b,c\n"
    assert [edges_of(late, **o) for o in advice_in(refusal(late))] == [[*EDGES, ("a", "b")]]


def test_a_row_id_is_judged_past_the_sample(monkeypatch):
    text = "user,item,n\n" + "".join(f"u{n % 150},p{n // 150},1\n" for n in range(300))
    assert len(edges_of(text)) == 300
    monkeypatch.setattr(columns, "_MOST_HELD_ROWS", 20)
    assert "row id" in refusal(text)


class Endless(io.RawIOBase):
    def __init__(self, chunks):
        self._chunks, self.n_read = chunks, 0

    def read(self, size):
        self.n_read += len(chunk := next(self._chunks))
        return chunk


def endless_tar(chunks):
    entry = tarfile.TarInfo("edges.csv")
    entry.size = 1 << 40
    return itertools.chain([entry.tobuf()], chunks)


@pytest.mark.parametrize(
    "line",
    [b"1,2\n", b"1 2 3\n4\n2 4\n", b'{"a":1,"b":2}\n', b"s\tna\tg\th\n", b"1 2:3:1 2\n"],
)
@pytest.mark.parametrize("packing", ["none", "gzip", "tar"])
def test_an_endless_file_streams(line, packing, monkeypatch):
    monkeypatch.setattr(source, "BLOCK_BYTES", 1000)
    monkeypatch.setattr(source, "HEAD_BYTES", 1000)
    chunks = itertools.repeat(line * 100)
    packed = {"gzip": map(gzip.compress, chunks), "tar": endless_tar(chunks)}.get(packing, chunks)
    options = ReadOptions(format="gmt" if b"na" in line else None)
    batches = stream("endless", file := Endless(packed), options, Notes())
    assert sum(len(batch.left) for batch in itertools.islice(batches, 20)) > 500
    assert file.n_read < 100_000


@pytest.mark.parametrize(
    ("start", "line", "cause"),
    [
        (b",a,b\n", b"r,1,0\n", "a matrix is read whole"),
        (b"[", b'["a","b"],', "a JSON document is read whole"),
        (b"<graphml>", b"<a/>", "a GraphML file is read whole"),
        (b"*Vertices 2 1\n*Edges\n", b"1 2\n", "a Pajek file is read whole"),
        (b"B\n\n1\n1\n\n", b"a\n", "a .cxt file is read whole"),
        (b"PAR1\0", b"\0", "a Parquet file that is piped or packed is read whole"),
        (b"a,b\n", b"c", "line 2 is longer than"),
        (b"", b"\0", "zero byte|longer than"),
    ],
)
def test_what_cannot_stream_is_refused_at_a_limit(start, line, cause, monkeypatch):
    monkeypatch.setattr(source, "BLOCK_BYTES", 1 << 14)
    monkeypatch.setattr(source, "HEAD_BYTES", 1 << 14)
    monkeypatch.setattr(source, "MOST_HELD_BYTES", 1 << 18)
    monkeypatch.setattr(encoding, "LONGEST_LINE_BYTES", 1 << 18)
    file = Endless(
        itertools.chain([bz2.compress(start)], itertools.repeat(bz2.compress(line * 9999)))
    )
    with pytest.raises(DuckmbeError, match=cause):
        list(stream("endless", file, ReadOptions(), Notes()))


def test_a_workbook_with_a_far_cell_is_refused():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "a", "b"
    book.save(saved := io.BytesIO())
    assert "1,048,576 rows and 16,384 columns" in refusal(saved.getvalue())


def test_archives_of_large_members(monkeypatch):
    monkeypatch.setattr(packing, "_SMALL_BYTES", 600)

    def tar_of(**files):
        with tarfile.open(fileobj=(saved := io.BytesIO()), mode="w:gz") as archive:
            for name, text in files.items():
                entry = tarfile.TarInfo(name.replace("_", "."))
                entry.size = len(text)
                archive.addfile(entry, io.BytesIO(text.encode()))
        return saved.getvalue()

    assert edges_of(tar_of(ent_g="name\n" * 500, meta_g="x", out_g=LONG, README=LONG)) == EDGES
    assert "2 data files (a, b)" in refusal(tar_of(a=LONG, b=LONG))
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("inner.tar.gz", tar_of(edges=LONG))
    assert edges_of(saved.getvalue()) == EDGES


def stored(text, **options):
    connection, reading = duckdb.connect(), ReadOptions.parse(options)
    batches = stream("file", io.BytesIO(text.encode()), reading, Notes())
    n_edges = storing.store(connection, batches, with_time="time_col" in options)
    rows = connection.sql("FROM edges")
    assert len(rows.fetchall()) == n_edges
    return list(map(str, rows.types)), rows.fetchall()


def test_a_side_of_integers_turns_to_text_at_a_late_name(monkeypatch):
    monkeypatch.setattr(storing, "_BATCH_BYTES", 100)
    types, rows = stored("7,1\n" * 200 + "007,2\n")
    assert (types, rows[0], rows[-1]) == (["VARCHAR", "BIGINT"], ("7", 1), ("007", 2))


@pytest.mark.parametrize(
    ("times", "kind"),
    [
        (["7", ""], "BIGINT"),
        (["7", "0.1"], "DECIMAL(18,6)"),
        (["7", "1e-9"], "DOUBLE"),
        (["2024-01-31", ""], "DATE"),
        (["2024-01-31", "2024-01-31T14:30:00"], "TIMESTAMP"),
        (["2024-01-31 14:30:00", "2024-01-31T14:30:00+02:00"], "TIMESTAMP WITH TIME ZONE"),
    ],
)
def test_a_time_column_gets_its_type(times, kind):
    text = "user,at,item\n" + "".join(f"ann,{time},tea\n" for time in times)
    types, rows = stored(text, time_col="at")
    assert (types[2], rows[0][:2]) == (kind, ("ann", "tea"))
    with pytest.raises(DuckmbeError, match="the time 'noon' cannot be read"):
        stored(text + "bo,noon,jam\n", time_col="at")
