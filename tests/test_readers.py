"""Files as people have them."""

import bz2
import csv
import gzip
import io
import json
import tarfile
import zipfile

import duckdb
import openpyxl
import pytest
from graphs import SHARED_DATA, needs_shared_data

import duckmbe
from duckmbe.errors import DuckmbeError
from duckmbe.readers.options import ReadOptions
from duckmbe.readers.read import read

EDGES = [("Zoë", "007"), ("Zoë", "7"), ("Al Roe", "7"), ("Al Roe", "mug"), ("#tag", "mug")]
BODY = "".join(f"{left},{right}\n" for left, right in EDGES)
CLEAN = "customer,product\n" + BODY


def edges_of(data, name="file.csv", **options):
    data = data.encode() if isinstance(data, str) else data
    edges, _ = read(name, data, ReadOptions.parse(options))
    return list(zip(edges.left.to_pylist(), edges.right.to_pylist(), strict=True))


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def zipped(**files):
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return saved.getvalue()


def quoted():
    csv.writer(text := io.StringIO(), quoting=csv.QUOTE_ALL).writerows(
        csv.reader(CLEAN.splitlines())
    )
    return text.getvalue()


SAVED = {
    "clean": CLEAN,
    "no header": BODY,
    "no last line end": CLEAN.strip(),
    **{
        name: CLEAN.encode(name)
        for name in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
    },
    **{f"delimiter {d!r}": CLEAN.replace(",", d) for d in ";\t|"},
    **{f"line end {end!r}": CLEAN.replace("\n", end) for end in ["\r\n", "\r", "\r\r\n"]},
    "blank rows": "\n\n" + CLEAN.replace("\n", "\n \n,\n"),
    "title": "Purchases\n" + CLEAN,
    "padded title": "Purchases,\n,\n" + CLEAN,
    "title with a comma": "Purchases, May 2024\n\n" + CLEAN,
    "title and no header": "Purchases\n" + BODY,
    "stray spaces": CLEAN.replace(",", " ,\u00a0 ").replace("\n", "  \n "),
    "quoted": quoted(),
    "no-break space": CLEAN.replace("Al Roe,7", "Al\u00a0Roe,7"),
    "underlined header": CLEAN.replace("\n", "\n---,---\n", 1),
    "spaces around quotes": quoted().replace(",", " , "),
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "empty first column": "," + CLEAN.replace("\n", "\n,"),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "decimal commas": BODY.replace(",", ";").replace("\n", ";1,5\n"),
    "extra columns": "customer,product,note\n" + BODY.replace("\n", ',"a,\nb"\n'),
    "comments": "# Shop\n#\n# customer,product\n" + BODY + "# end\n",
    "commented header": "#" + CLEAN,
    "joined files": CLEAN.replace("#tag", "\ufeffcustomer,product\n#tag"),
    "empty ends": CLEAN + "Bo,\n,jar\n",
    "spaces with quotes": quoted().replace(",", "  "),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode("utf-16")),
    "zip": zipped(README="hello", edges=CLEAN),
    "workbook": workbook(
        one=[
            ["Purchases"],
            [],
            ["customer", "product"],
            *([a, 7 if b == "7" else b] for a, b in EDGES),
        ]
    ),
}


@pytest.mark.parametrize("way", SAVED)
def test_ways_to_save_an_edge_list(way):
    assert edges_of(SAVED[way]) == EDGES


NUMBERS = [("1", "5"), ("1", "2"), ("3", "2")]
BASKETS = [("1", "a b"), ("1", "c"), ("1", "d"), ("2", "d"), ("3", "c"), ("3", "a b")]
MARKS = [("r", "a"), ("r", "c"), ("s", "b")]
BANNER = "%%MatrixMarket matrix"


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("1 5\n1   2\n3\t2 \n", {}, NUMBERS),
        ("u,v\n1,5\n1,2\n3,2\n", {}, NUMBERS),
        ("% bip weighted\n% 3 2 2\n1 5 0\n1\t2\t.5 99\n3 2 1\n", {}, NUMBERS),
        ("# Nodes: 4\n# From\tTo\n1\t5\n1\t2\n3\t2\n", {}, NUMBERS),
        ("# x\ty\tz\n5\t0\t1\n2\t0\t1\n2\t0\t3\n", {"left_col": "Z", "right_col": "1"}, NUMBERS),
        ("b,a\n5,1\n2,1\n2,3\n", {"left_col": "a"}, NUMBERS),
        ("x,y\nz,w\n1,5\n1,2\n3,2\n", {"skip": "2"}, NUMBERS),
        ("u1,p1\nu2,p2\n", {}, [("u1", "p1"), ("u2", "p2")]),
        ("ann,mug\nbo,jar\n", {"header": "true"}, [("bo", "jar")]),
        ("ann,mug\nbo,jar\n", {"header": "false"}, [("ann", "mug"), ("bo", "jar")]),
        ("user,item\n# a,b\n", {"comment": ""}, [("# a", "b")]),
        ("user,item\nИван,чай\n".encode("cp1251"), {"encoding": "cp1251"}, [("Иван", "чай")]),
        ("", {}, []),
        ("user,item\n", {}, []),
        ("a b,c,d \n\nd\nc,a b\n", {}, BASKETS),
        ("a b;c;d\nd;;\nc;a b;\n", {}, BASKETS),
        ("1 2 3 4 5\n", {}, [("1", item) for item in "12345"]),
        ("a,b\n", {"format": "baskets"}, [("1", "a"), ("1", "b")]),
        (",a,b,c\nr,1,0,1\ns,0,1,0\n", {}, MARKS),
        ("Marks\ngene;a;b;c\nr;x;;X\ns;;x;\n", {}, MARKS),
        ('"a" "b" "c"\n"r" TRUE FALSE TRUE\n"s" FALSE TRUE FALSE\n', {}, MARKS),
        (",a,b,c\nr,2,0,0.5\ns,0,7,0\n", {"format": "matrix"}, MARKS),
        ("a,b,c\n1,0,1\n0,1,0\n", {}, [("1", "a"), ("1", "c"), ("2", "b")]),
        ("1 0 1\n0 1 0\n", {}, [("1", "1"), ("1", "3"), ("2", "2")]),
        (",0,1\n0,0,1\n1,1,0\n", {}, [("0", "1"), ("1", "0")]),
        ("B\n\n2\n3\n\nr\ns\na\nb\nc\nX.X\n.x.\n", {}, MARKS),
        ("B\r\n2024\r\n2\r\n3\r\n\r\nr\r\ns\r\na\r\nb\r\nc\r\nX.X\r\n.X.", {}, MARKS),
        (
            f"{BANNER} coordinate real general\n% c\n3 5 4\n1 5 2\n1 2 -1\n2 2 0\n3 2 1e-3\n",
            {},
            NUMBERS,
        ),
        (
            f"{BANNER} coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n",
            {},
            [("1", "1"), ("2", "1"), ("1", "2")],
        ),
        (f"{BANNER} array integer general\n2 2\n0\n4\n0\n1\n", {}, [("2", "1"), ("2", "2")]),
    ],
)
def test_formats_and_options(text, options, expected):
    assert edges_of(text, **options) == expected


def test_a_konect_archive():
    with tarfile.open(fileobj=(saved := io.BytesIO()), mode="w:bz2") as archive:
        for name, data in ("g/meta.g", b"name: g"), ("g/out.g", b"% bip\n1 5 \n1 2 \n3 2 \n"):
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    assert edges_of(saved.getvalue()) == NUMBERS


@pytest.mark.parametrize(
    ("data", "fix"),
    [
        ("ann,mug\nbo,jar\n", r"line 1 \(ann, mug\).*header := true"),
        ("Made by,Ann\nuser,item\nbo,jar\nbo,mug\n", "skip := 1"),
        ("a,b,c\nb,c,d\na,c,d\n", "format := 'edges' or format := 'baskets'"),
        ("Sales\n\na,b,c\nd\nb,d\n", "line 1 is a header or a basket"),
        ("x,y,gene\n0,1,a\n1,1,b\n1,0,c\n", "as in a matrix"),
        ("user,item\nann,\n", "no row has both ends"),
        ("1 2 3\n1 4 5\n", "format := 'edges'"),
        ("1,2\n" * 9 + "1,2,3\n", "line 10 has 3 cells"),
        ("1,2\n3\n1,4\n", "line 2 has one cell"),
        ("user,item\nRoe, Al,mug\n", "line 2 has more cells"),
        ('user,item\nann,"mug\nbo,jar\n', "quote on line 2"),
        ("a;b,c\nd;e,f\n", "delimiter := ';' or delimiter := ','"),
        ("user,item\nann,mug\n# bo,jar\n", "line 3 may be a comment"),
        ("user,item\nИван,чай\n".encode("cp1251"), "line 2.*encoding :="),
        ("user,item\nŁukasz,mąka\n".encode("cp1250"), "encoding :="),
        ("id,user,item\n1,ann,mug\n2,ann,jar\n", "row id.*left_col"),
        ("id,name,gene\n1,flu,7\n1,flu,8\n2,gout,7\n", "same thing.*id, name, gene"),
        (b"\x89PNG\0\0\0\r\xff\0\x01", "not text"),
        (gzip.compress(CLEAN.encode())[:-9], "cannot be unpacked"),
        (zipped(a="1,2", b="3,4"), "2 data files"),
        (workbook(one=[[1, 2]], two=[[3, 4]]), "one, two.*sheet :="),
        (f"{BANNER} coordinate pattern general\n2 2 3\n1 1\n", "1 entries"),
        ("B\n\n2\n1\n\nr\ns\na\nX\n", "not a valid .cxt"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_doubt_is_an_error_that_names_the_fix(data, fix):
    with pytest.raises(DuckmbeError, match=f"cannot read file.csv: .*{fix}"):
        edges_of(data)


@pytest.mark.sql
def test_read_edges(con, tmp_path):
    (path := tmp_path / "it's.csv").write_bytes(SAVED["utf-16"])
    assert con.execute("FROM read_edges(?)", [str(path)]).fetchall() == EDGES
    turned = "SELECT right_node, left_node FROM read_edges(?, left_col := 2, header := true)"
    assert con.execute(turned, [str(path)]).fetchall() == EDGES
    query = "WITH e AS (FROM read_edges(?)) SELECT count(*) FROM maximal_bicliques('e')"
    assert con.execute(query, [str(path)]).fetchall() == [(4,)]

    con.execute(f"COPY (SELECT 1.50 AS a, DATE '2024-01-02' AS b) TO '{tmp_path}/e.parquet'")
    assert con.execute(f"FROM read_edges('{tmp_path}/e.parquet')").fetchall() == [
        ("1.50", "2024-01-02")
    ]
    assert len(con.execute(f"FROM read_edges('{tmp_path}/*')").fetchall()) == len(EDGES) + 1
    for arguments, message in [
        ("'absent'", "(?i)no file"),
        (f"'{tmp_path}/*', format := 'x'", "one of"),
    ]:
        with pytest.raises(duckdb.Error, match=message):
            con.execute(f"SELECT count(*) FROM read_edges({arguments})").fetchall()


@pytest.mark.sql
def test_read_edges_obeys_a_locked_down_database(tmp_path):
    (tmp_path / "e.csv").write_text(CLEAN)
    con = duckmbe.connect(config={"enable_external_access": False})
    with pytest.raises(duckdb.PermissionException):
        con.execute(f"FROM read_edges('{tmp_path}/e.csv')").fetchall()


def test_commands_report_what_they_read(cli, tmp_path):
    (path := tmp_path / "e.csv").write_text("# note\nBuys\nuser,item\n1,007\n\n1,7\n2,\n10,7\n")
    ran = cli("bicliques", path, "--format", "json", "--with-left", "10")
    assert [(row["left_nodes"], row["right_nodes"]) for row in json.loads(ran.out)] == [
        ([1, 10], ["7"])
    ]
    assert "read 3 edges (an edge list, delimiter ',', header" in ran.err
    for skipped in "comment lines", "title lines", "blank rows", "rows with an empty end":
        assert f"{skipped}: 1" in ran.err
    path.write_text("a,b,c\nb,c,d\na,c,d\n")
    assert "--input-format 'edges'" in cli("bicliques", path, status=1).err


@needs_shared_data
@pytest.mark.parametrize(
    ("name", "flags", "n_edges", "n_bicliques"),
    [
        ("out.unicodelang", [], 1255, 460),
        ("out.moreno_crime", [], 1476, 620),
        ("download.tsv.brunson_club-membership.tar.bz2", [], 95, 60),
        ("snap-disease-gene.tsv", ["--right-col", "3"], 21357, 45704),
        (
            "snap-disease-gene.tsv",
            ["--left-col", "disease id", "--right-col", "Gene ID"],
            21357,
            45704,
        ),
        ("groceries.csv", [], 43367, 149502),
        ("fimi-mushroom.dat", [], 186852, 238709),
        ("planets_en.cxt", [], 27, 10),
        ("livingbeings_en.cxt", [], 34, 18),
        ("seasoningplanner_de.cxt", [], 413, 530),
    ],
)
def test_files_as_published(cli, name, flags, n_edges, n_bicliques):
    ran = cli(
        "bicliques", SHARED_DATA / "as-published" / name, *flags, "--count", "--format", "csv"
    )
    assert f"read {n_edges:,} edges" in ran.err
    assert ran.out == f"bicliques\n{n_bicliques}\n"
