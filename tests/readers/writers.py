"""Write a random graph in each layout, as programs and people do."""

import bz2
import gzip
import io
import json
import lzma
import zipfile
from xml.sax.saxutils import escape, quoteattr

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
from sketches import Written
from table_writers import (
    attributes,
    baskets,
    edge_list,
    long_delimiter,
    matrix,
    named_baskets,
    with_row_names,
)


def json_text(graph):
    random = graph.random
    typed = [[int(node) if node.isdecimal() else node for node in pair] for pair in graph.pairs]
    records = [dict(zip(["user", "item"], pair, strict=True)) for pair in typed]
    nodes = [{"id": node} for node in graph.lefts + graph.rights]
    links = [{"source": a, "target": b, "weight": 1} for a, b in graph.pairs]
    with_lists = [{"user": left, "items": rights} for left, rights in graph.lists.items()]
    if random.random() < 0.5:
        values = random.choice([records, typed, links, with_lists])
        return Written("".join(json.dumps(v) + "\n" for v in values), set(graph.pairs), {})
    columns = {key: [record[key] for record in records] for key in ("user", "item")}
    document = random.choice(
        [
            *(records, typed, with_lists, graph.lists, columns, {"count": 3, "rows": records}),
            {"directed": False, "nodes": nodes, "links": links},
            {"columns": ["user", "item"], "index": list(range(len(typed))), "data": typed},
            {key: dict(enumerate(cells)) for key, cells in columns.items()},
        ]
    )
    text = json.dumps(document, indent=random.choice([None, 1]), ensure_ascii=random.random() < 0.5)
    return Written(text, set(graph.pairs), {})


def gmt(graph):
    about = graph.random.choice(["na", "", "https://example.org/set", "a set of genes"])
    text = "".join("\t".join([left, about, *rights]) + "\n" for left, rights in graph.lists.items())
    return Written(text, set(graph.pairs), {}, "sets.gmt")


def spmf(graph):
    lines = ["@CONVERTED_FROM_TEXT", *(f"@ITEM={n}={name}" for n, name in enumerate(graph.rights))]
    lines += [" ".join(str(graph.rights.index(r)) for r in row) for row in graph.lists.values()]
    return Written("\n".join(lines) + "\n", graph.numbered, {})


def pajek(graph):
    nodes = [node.replace('"', "") for node in graph.lefts + graph.rights]
    number = {node: n for n, node in enumerate(graph.lefts + graph.rights, 1)}
    lines = [f"*Vertices {len(nodes)} {len(graph.lefts)}"]
    lines += [f'{n:4} "{node}" 0.1 0.2 0.5' for n, node in enumerate(nodes, 1)]
    ends = [graph.random.sample([number[a], number[b]], 2) for a, b in graph.pairs]
    rows = graph.lists.items()
    lines += graph.random.choice(
        [
            ["*Arcs", "*Edges", *(f"{a} {b} 1" for a, b in ends)],
            ["*edgeslist", *(" ".join(str(number[n]) for n in [a, *row]) for a, row in rows)],
            ["*Matrix", *(" ".join(str(int(b in row)) for b in graph.rights) for _, row in rows)],
        ]
    )
    edges = {(nodes[number[a] - 1], nodes[number[b] - 1]) for a, b in graph.pairs}
    return Written("\n".join(lines) + "\n", edges, {})


def graphml(graph):
    nodes, has_sides = graph.lefts + graph.rights, graph.random.random() < 0.5
    own = {node: f"n{n}" if has_sides else node for n, node in enumerate(nodes)}
    lines = ['<graphml xmlns="http://graphml.graphdrawing.org/xmlns">']
    lines += [f'<key id="{key[0]}" for="node" attr.name="{key}"/>' for key in ("name", "type")]
    lines.append('<graph edgedefault="undirected">')
    for node in graph.random.sample(nodes, len(nodes)):
        data = f'<data key="n">{escape(node)}</data><data key="t">{node in graph.rights}</data>'
        lines.append(f"<node id={quoteattr(own[node])}>{data * has_sides}</node>")
    for pair in graph.pairs:
        a, b = (quoteattr(own[n]) for n in (graph.random.sample(pair, 2) if has_sides else pair))
        lines.append(f"<edge source={a} target={b}/>")
    return Written("\n".join([*lines, "</graph></graphml>\n"]), set(graph.pairs), {})


def matrix_market(graph):
    cells = [(graph.lefts.index(a) + 1, graph.rights.index(b) + 1) for a, b in graph.pairs]
    lines = ["%%MatrixMarket matrix coordinate real general", "% made up"]
    lines += [f"{len(graph.lefts)} {len(graph.rights)} {len(cells)}"]
    lines += [f"{a} {b} 2.5e-1" for a, b in cells]
    return Written("\n".join(lines) + "\n", {(str(a), str(b)) for a, b in cells}, {})


def context(graph):
    lines = [
        "B",
        "",
        str(len(graph.lefts)),
        str(len(graph.rights)),
        "",
        *graph.lefts,
        *graph.rights,
    ]
    lines += ["".join(".X"[b in row] for b in graph.rights) for row in graph.lists.values()]
    return Written("\n".join(lines) + "\n", set(graph.pairs), {})


def arff(graph):
    lines = ["@relation shop", "@attribute user string", "@attribute 'item' string", "@data"]
    lines += [",".join(json.dumps(node, ensure_ascii=False) for node in p) for p in graph.pairs]
    return Written("\n".join(lines) + "\n", set(graph.pairs), {"left_col": "user"})


def parquet(graph):
    rows = graph.random.choice([graph.pairs, list(graph.lists.items())])
    columns = pa.table(list(zip(*rows, strict=True)), ["user", "item"])
    pq.write_table(columns, saved := io.BytesIO(), row_group_size=7)
    return Written(saved.getvalue(), set(graph.pairs), {})


def workbook(graph):
    book = openpyxl.Workbook()
    for row in [("user", "item"), *graph.pairs]:
        book.active.append([int(cell) if cell.isdecimal() else cell for cell in row])
    book.save(saved := io.BytesIO())
    return Written(saved.getvalue(), set(graph.pairs), {})


LAYOUTS = [
    *(edge_list, long_delimiter, with_row_names, baskets, named_baskets, matrix, attributes),
    *(json_text, gmt, spmf, pajek, graphml, matrix_market, context, arff, parquet, workbook),
]


def saved(random, written):
    """The bytes, after an editor and an archiver have had their way."""
    data = written.data
    if isinstance(data, str):
        data = data[:-1] if data.endswith("\n") and random.random() < 0.2 else data
        data = data.replace("\n", random.choice(["\n", "\n", "\r\n", "\r"]))
        data = data.encode(random.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    if random.random() < 0.05:
        with zipfile.ZipFile(packed := io.BytesIO(), "w", random.choice([0, 8, 12, 14])) as archive:
            archive.writestr(written.name, data)
        return packed.getvalue()
    return random.choice([gzip, bz2, lzma]).compress(data) if random.random() < 0.1 else data
