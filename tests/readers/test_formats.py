"""Formats that say what they are: those that are read, and those refused by name."""

# The tables have a case a line.
# ruff: noqa: E501

import gzip
import io
import json
import pickle
import socket

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from graphs import SHARED_DATA
from reading import advice_in, edges_of, pairs, refusal

SHOP = "ann:tea,jam bo:tea"
VERTICES = '*Vertices 4 2\n1 "ann"\n2 bo 0.1 0.2\n3 "tea" box\n4 "jam"\n'
RECORDS = [{"user": user, "item": item} for user, item in pairs(SHOP)]
LINKS = [{"source": user, "target": item} for user, item in pairs(SHOP)]
COUNTS = pd.DataFrame({"a": [4, 0, 2, 0], "b": [0, 3, 0, 1], "c": [0, 0, 9, 0]}, list("rstu"))
ARFF = "% c\n@RELATION r\n@attribute 'a b' numeric\n@attribute c {x,'y, z'}\n@data\n1,x\n0,'y, z'\n2,?\n"


def graphml(body, keys="", kind="undirected"):
    return f'<?xml version="1.0"?>\n<graphml>{keys}<graph edgedefault="{kind}">{body}</graph></graphml>'


def xml_edges(edges):
    return "".join(f'<edge source="{a}" target="{b}"/>' for a, b in pairs(edges))


def lines(values):
    return "".join(json.dumps(value) + "\n" for value in values)


def parquet(**columns):
    pq.write_table(pa.table(columns), saved := io.BytesIO())
    return saved.getvalue()


READ = {
    "Pajek edges": (f"% c\n*Network shop\n{VERTICES}*Arcs\n*Edges\n1 3 2\n4 1\n2 3 0\n", SHOP),
    "Pajek lists": (f"{VERTICES}*Arcslist :1 \"buys\"\n1 3 4\n2 3\n", SHOP),
    "Pajek matrix": (f"{VERTICES}*Matrix\n1 0.5\n1\n0\n", SHOP),
    "Pajek project": (f"{VERTICES}*Edges\n1 3\n1 4\n2 3\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n", SHOP),
    "Pajek without labels": ("*vertices 3 1\n*edges\n1 2\n3 1\n", "1:2,3"),
    "Pajek of one mode": ("*Vertices 3\n1 a\n2 x\n3 b\n*Edges\n1 2\n2 3\n", "a:x b:x"),
    "Pajek twins": ("*Vertices 3 1\n1 a\n2 a\n3 a\n*Edges\n1 2\n1 3\n", [("a", "a (2)"), ("a", "a (3)")]),
    "GraphML either way round": (graphml(xml_edges("ann:tea,jam tea:bo")), SHOP),
    "GraphML directed": (graphml(xml_edges("a:b b:c c:a"), kind="directed"), "a:b b:c c:a"),
    "GraphML with sides": (
        graphml(
            '<node id="tea"><data key="s">1</data></node><node id="ann"/><node id="bo"/>'
            + xml_edges("tea:ann bo:tea"),
            '<key id="s" for="node" attr.name="bipartite"><default>0</default></key>',
        ),
        "ann:tea bo:tea",
    ),
    "GraphML with labels": (
        graphml(
            '<node id="n0"><data key="d"><y:NodeLabel>A &amp; B</y:NodeLabel></data></node>'
            '<node id="n1"><data key="label"><![CDATA[<x>]]></data></node>' + xml_edges("n0:n1")
        ),
        [("A & B", "<x>")],
    ),
    "GraphML in a code page": (
        graphml(xml_edges("Иван:чай")).replace("?>", ' encoding="windows-1251"?>').encode("cp1251"),
        "Иван:чай",
    ),
    "GMT by its look": ("ann\tna\ttea\tjam\t\nbo\thttp://x.org\ttea\n", SHOP),
    "GMT with weights": ("ann\t\ttea,1.0\tjam,0.5\nbo\t\ttea,1.0\n", SHOP),
    "SPMF": ("@CONVERTED_FROM_TEXT\n@ITEM=1=a=b\n1\n# c\n@ITEM=2=c\n1 2 7\n", "1:a=b 2:a=b,c,7"),
    "SPMF with utilities": ("3 5:9:4 5\n5:2:2\n", "1:3,5 2:5"),
    "Matrix Market, skew": ("%%MatrixMarket matrix array real skew-symmetric\n3 3\n0\n2\n0\n", "3:1 1:3"),
    "Matrix Market with one %": ("%MatrixMarket matrix coordinate pattern general\n2 2 1\n2 1\n", "2:1"),
    "JSON records": (json.dumps(RECORDS, indent=2), SHOP),
    "JSON pairs": (json.dumps(pairs(SHOP)), SHOP),
    "JSON baskets": ('[["a","b"],["a"],["b","c","a"]]', "1:a,b 2:a 3:b,c,a"),
    "JSON matrix": ("[[1,0,1],[0,1,0]]", "1:1,3 2:2"),
    "JSON adjacency": ('{"ann": ["tea", "jam"], "bo": ["tea"], "cy": []}', SHOP),
    "JSON weights": ('{"ann": {"tea": 1, "jam": 2.5}, "bo": {"tea": 1, "jam": 0}}', SHOP),
    "JSON in a wrapper": (json.dumps({"n": 3, "data": RECORDS}), SHOP),
    "JSON from jq": ("\n".join(json.dumps(record, indent=1) for record in RECORDS), SHOP),
    "JSON from D3": (
        '{"nodes": [{"name": "ann"}, {"name": "tea"}], "links": [{"source": 0, "target": 1}]}',
        "ann:tea",
    ),
    "JSON from Cytoscape": (json.dumps({"elements": {"nodes": [], "edges": [{"data": e} for e in LINKS]}}), SHOP),
    "JSON from MSigDB": ('{"S": {"pmid": "1", "geneSymbols": ["a", "b"]}}', "S:a,b"),
    "JSON lines": (lines([{"item": "oil"}, *RECORDS, {"user": None, "item": "tea"}]), SHOP),
    "JSON lines of links": (lines({"w": 1, "target": b, "source": a} for a, b in pairs(SHOP)), SHOP),
    "JSON lines of lists": (lines([{"u": "ann", "i": ["tea", "jam"]}, {"u": "bo", "i": ["tea"]}]), SHOP),
    "JSON lines of baskets": (lines([{"items": ["a", "b"]}, {"items": ["a"]}]), "1:a,b 2:a"),
    "JSON lines, nested": (lines({"u": {"id": a}, "i": [{"sku": b}]} for a, b in pairs(SHOP)), SHOP),
    "JSON's numbers as written": ('{"u":12345678901234567890123,"i":1.50}\n{"u":7,"i":"07"}\n', "12345678901234567890123:1.50 7:07"),
    "Parquet of lists": (parquet(user=["ann", "bo", "cy"], items=[["tea", "jam"], ["tea"], None]), SHOP),
    "zstd": (pa.compress(b"1 2\n1 3\n", "zstd", asbytes=True), "1:2,3"),
}  # fmt: skip


@pytest.mark.parametrize("kind", READ)
def test_read_unasked(kind):
    data, edges = READ[kind]
    assert edges_of(data) == (pairs(edges) if isinstance(edges, str) else edges)


ASKED = {
    "one mode": (graphml(xml_edges("a:b b:c c:a")), "a:b b:c c:a"),
    "SPMF sequences": ("1 2 -1 3 -1 -2\n2 -1 -2\n", "1:1,2,3 2:2"),
    "ARFF": (ARFF, [("1", "a b=1"), ("1", "c=x"), ("2", "a b=0"), ("2", "c=y, z"), ("3", "a b=2")]),
    "more fields": (lines({"stars": n, "ok": True} | r for n, r in zip([5, 5, 4], RECORDS, strict=True)), SHOP),
    "nodes or columns": ('{"ann": ["tea", "jam"], "bo": ["tea", "egg"]}', f"{SHOP},egg"),
    "one-hot JSON": (lines([{"a": 1, "b": 0, "c": 1}, {"a": 0, "b": 1, "c": 1}]), "1:a,c 2:b,c"),
    "counts from pandas": (COUNTS.to_parquet(), "r:a s:b t:a,c u:b"),
    "one-hot Parquet": (parquet(a=[True, False], b=[False, True], c=[True, True]), "1:a,c 2:b,c"),
}  # fmt: skip


@pytest.mark.parametrize("kind", ASKED)
def test_advice_leads_to_the_edges(kind):
    data, edges = ASKED[kind]
    outcomes = [edges_of(data, **options) for options in advice_in(refusal(data))]
    assert (pairs(edges) if isinstance(edges, str) else edges) in outcomes


def numpy_file():
    np.save(saved := io.BytesIO(), np.eye(2))
    return saved.getvalue()


REFUSED = {
    "HTML": "<!DOCTYPE html>\n<html><body>404 Not Found</body></html>\n",
    "GEXF": '<?xml version="1.0"?>\n<gexf version="1.3">\n<graph/>\n</gexf>\n',
    "XML": "<orders>\n<order user='a' item='x'/>\n</orders>\n",
    "GML": 'Creator "igraph"\ngraph\n[\n node [ id 1 ]\n]\n',
    "DOT": "// made up\ndigraph G {\n a -> x;\n b -> x;\n}\n",
    "UCINET": "dl nr=2, nc=2\nformat = fullmatrix\ndata:\n1 0\n0 1\n",
    "GDF": "nodedef>name VARCHAR\na\nedgedef>node1 VARCHAR,node2 VARCHAR\na,b\n",
    "Trivial Graph": "1 ann\n2 tea\n#\n1 2\n",
    "RDF": "<http://a> <http://p> <http://x> .\n<http://b> <http://p> <http://x> .\n",
    "YAML": "ann:\n  - tea\n  - jam\nbo:\n  - tea\n",
    "TOML": "[shop]\nann = ['tea', 'jam']\n",
    "SQL": "-- dump\nCREATE TABLE t (a int, b int);\nINSERT INTO t VALUES (1, 2);\n",
    "Markdown": "Here it is:\n\n```csv\nuser,item\nann,tea\n```\n",
    "LaTeX": "\\begin{tabular}{ll}\nann & tea \\\\\n\\end{tabular}\n",
    "LIBSVM": "+1 3:1 11:1 14:1\n-1 5:1 7:1\n",
    "tuples": "(1, 10)\n(1, 11)\n",
    "Netflix": "1:\n77,3,2005-09-06\n78,4,2005-09-07\n",
    "FASTA": ">one\nACGTACGTACGTACGTACGTACGT\n",
    "VCF": "##fileformat=VCFv4.2\n#CHROM\tPOS\n1\t7\n",
    "Git LFS": "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 12\n",
    "DIMACS formula": "p cnf 2 1\n1 -2 0\n",
    "prose": "This folder holds the data.\nAsk us, if you want more of it.\nThanks\n",
    "code": "for row in rows:\n    print(row)\nif done:\n    stop(now, here)\n",
    "PDF": b"%PDF-1.7\n1 0 obj\n",
    "R data": gzip.compress(b"RDX3\nX\n\0\0\0\3"),
    "NumPy": numpy_file(),
    "pickle": pickle.dumps(pairs(SHOP)),
    # Formats that are read, with a fault.
    "line 7 joins 1 and 2": f"{VERTICES}*Edges\n1 2\n",
    "line 7 has '9'": f"{VERTICES}*Edges\n1 9\n",
    "matrix ends early": f"{VERTICES}*Matrix\n1 0 1\n",
    "second network": f"{VERTICES}*Edges\n1 3\n*Network two\n{VERTICES}",
    "line 2 of the GraphML is not valid XML": graphml(xml_edges(SHOP))[:-3],
    "second graph": graphml("</graph><graph>"),
    "hyperedge": graphml('<hyperedge><endpoint node="a"/></hyperedge>'),
    "line 3 has 'tea'": "@CONVERTED_FROM_TEXT\n1 2\ntea\n",
    "line 3 has '3', not a number from 1 to 2": "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n3 1\n",
    "line 4 is not valid JSON": lines(RECORDS) + '{"user": "cy",\n',
    "nested too deeply": "[[" * 50_000,
    'key "ann" twice': '{"ann": ["tea"], "ann": ["jam"]}',
    "half a character": '[{"a": "\\ud800", "b": "x"}]',
    "shape that is not read": '{"name": "x", "settings": {"deep": true}}',
}  # fmt: skip


@pytest.mark.parametrize("cause", REFUSED)
def test_refused_by_name(cause):
    assert cause in refusal(REFUSED[cause])


@pytest.mark.parametrize(
    "first", ["<ann@example.org>", "{6F96-19FF}", "[1]", "graph", "@ann", "*star", "p", "dl"]
)
def test_a_node_that_begins_like_markup(first):
    assert edges_of(f"{first},7\n{first},8\n") == [(first, "7"), (first, "8")]


def test_xml_neither_fetches_nor_expands(tmp_path):
    (secret := tmp_path / "secret").write_text("hidden")
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/graphml.dtd"

        def under(doctype, target):
            text = graphml(f'<edge source="a" target="{target}"/>')
            return text.replace("<graphml>", f"<!DOCTYPE graphml {doctype}><graphml>")

        assert edges_of(under(f'SYSTEM "{url}"', "x")) == [("a", "x")]
        for doctype in (
            f'SYSTEM "{url}"',
            '[<!ENTITY d "ha"><!ENTITY e "&d;&d;">]',
            f'[<!ENTITY e SYSTEM "{secret.as_uri()}">]',
        ):
            assert "never expanded" in refusal(under(doctype, "x&e;"))
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


CASES = SHARED_DATA.parent / "cases"


@pytest.mark.skipif(not CASES.is_dir(), reason=f"the sample files are not in {CASES}")
@pytest.mark.parametrize(
    ("name", "flags", "n_edges", "n_bicliques"),
    [
        ("twomode.net", [], 5, 2),
        ("twomode.graphml", [], 3, 2),
        ("sets.gmt", [], 9, 5),
        ("spmf_named.txt", [], 15, 7),
        ("pandas_baskets.csv", [], 9, 6),
        ("counts_bare.txt", ["--input-format", "matrix"], 9, 7),
        ("counts_named.csv", [], 6, 6),
        ("counts_named_digits.csv", [], 6, 6),
        ("colons.dat", [], 5, 2),
        ("stray_tab.tsv", [], 5, 2),
        ("r_write_csv.csv", [], 3, 2),
        ("reviews.jsonl", ["--left-col", "user", "--right-col", "item"], 4, 3),
        ("onehot.csv", [], 9, 7),
        ("class.arff", ["--input-format", "matrix"], 4, 3),
        ("date_second.csv", [], 5, 3),
    ],
)
def test_sample_files(cli, name, flags, n_edges, n_bicliques):
    ran = cli("bicliques", CASES / name, *flags, "--count", "--format", "csv")
    assert f"read {n_edges} edges" in ran.err
    assert ran.out == f"bicliques\n{n_bicliques}\n"
