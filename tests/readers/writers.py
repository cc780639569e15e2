"""Write a random graph in each layout, as programs and people do."""

import bz2
import csv
import gzip
import io
import json
import lzma
import zipfile
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq


class Written(NamedTuple):
    data: str | bytes
    edges: set
    options: dict  # all that a user who knows the file could say
    name: str = "file.txt"


class Graph:
    def __init__(self, random, n_lefts=None):
        self.random = random
        n_lefts, n_rights = n_lefts or random.randint(5, 30), random.randint(5, 12)
        self.lefts, self.rights = self._names(n_lefts, "u"), self._names(n_rights, "p")
        sizes = [1, 3, 5, *(random.randint(1, n_rights // 2 + 1) for _ in range(n_lefts - 3))]
        random.shuffle(sizes)
        self.lists = {
            a: random.sample(self.rights, n) for a, n in zip(self.lefts, sizes, strict=True)
        }
        self.pairs = [(left, right) for left, rights in self.lists.items() for right in rights]
        if random.random() < 0.5:
            random.shuffle(self.pairs)
        self.numbered = {(str(self.lefts.index(left) + 1), right) for left, right in self.pairs}

    def _names(self, n, letter):
        random = self.random
        numbers = random.sample(range(100, 1000) if letter == "u" else range(1000, 9000), n)
        words = {"".join(random.choices("bcdfgklmz", k=3)) + f"a{letter}" for _ in range(9 * n)}
        words = random.sample(sorted(words), n)
        return random.choice(
            [
                [str(number) for number in numbers],
                [f"{letter}{number}" for number in numbers],
                words,
                [f"{word.title()} {random.choice(['Zoë', 'sp. 1', 'Roe'])}" for word in words],
                [
                    random.choice(["{}, Al", '{} 12"', "O'{}", "{} & co", "{}"]).format(w)
                    for w in words
                ],
            ]
        )


def delimited(random, rows, delimiters=",;\t| ", quoting=None):
    delimiter = random.choice(delimiters)
    quoting = quoting or random.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    if delimiter == " " and any("" in row for row in rows):
        quoting = csv.QUOTE_ALL
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows(rows)
    lines = text.getvalue().splitlines()
    if random.random() < 0.15:
        lines.insert(random.randrange(2, len(lines)), "")
    if random.random() < 0.1:
        lines = [line + delimiter for line in lines]
    elif random.random() < 0.1:
        lines[random.randrange(len(lines))] += delimiter
    return "\n".join(lines) + "\n", {"delimiter": delimiter}


def edge_list(graph):
    random, has_header = graph.random, graph.random.random() < 0.6
    extras = random.choice([0, 0, 1, 2])
    rows = [
        [*pair, random.randint(1, 5), 10**9 + random.randrange(99)][: 2 + extras]
        for pair in graph.pairs
    ]
    header = random.choice([["user", "item"], ["Quelle", "Ziel"], ["V1", "V2"]])
    rows = [[*header, "rating", "when"][: 2 + extras]] * has_header + rows
    text, options = delimited(random, rows)
    text = random.choice(["", "", "", "# Exported today\n", "Purchases\n\n"]) + text
    return Written(text, set(graph.pairs), options | {"format": "edges", "header": has_header})


def long_delimiter(graph):
    sign = graph.random.choice(["::", "||", "|~|", " -> "])
    text = "".join(f"{left}{sign}{right}\n" for left, right in graph.pairs)
    return Written(text, set(graph.pairs), {"delimiter": sign, "header": False}, "ratings.dat")


def with_row_names(graph):
    """write.csv, write.table and to_csv."""
    random, writer = graph.random, graph.random.choice(["csv", "table", "pandas"])
    header = random.choice([["user", "item"], ["Quelle", "Ziel"]])
    header = ["0", "1"] if writer == "pandas" and random.random() < 0.3 else header
    step = random.choice([1, 1, 3])  # a filtered frame keeps its numbers
    first = int(writer != "pandas")
    rows = [[str(first + step * n), *pair] for n, pair in enumerate(graph.pairs)]
    if writer != "pandas":
        rows = [[row[0], *(int(c) if c.isdecimal() else c for c in row[1:])] for row in rows]
    rows = [[""] * (writer != "table") + header, *rows]
    quoting = None if writer == "pandas" else csv.QUOTE_NONNUMERIC
    text, options = delimited(random, rows, " \t" if writer == "table" else ",;", quoting)
    return Written(
        text, set(graph.pairs), options | {"format": "edges", "header": True, "row_names": True}
    )


def baskets(graph):
    random, rows = graph.random, list(graph.lists.values())
    style, width = random.choice(["ragged", "ragged", "padded", "pandas", "R"]), max(map(len, rows))
    if style != "ragged":
        rows = [row + ["NA" * (style == "R")] * (width - len(row)) for row in rows]
    header = {"pandas": list(range(width)), "R": [f"V{n + 1}" for n in range(width)]}.get(style)
    text, options = delimited(
        random, [header] * bool(header) + rows, ",;\t " if style == "ragged" else ",\t"
    )
    return Written(text, graph.numbered, options | {"format": "baskets", "header": bool(header)})


def named_baskets(graph):
    rows = [[left, *rights] for left, rights in graph.lists.items()]
    text, options = delimited(graph.random, rows)
    return Written(
        text, set(graph.pairs), options | {"format": "baskets", "header": False, "row_names": True}
    )


def matrix(graph):
    random = graph.random
    has_header, has_names, has_totals = (random.random() < share for share in (0.75, 0.75, 0.2))
    marks = random.choice([[1], ["x"], ["TRUE"], [1, 1, 2, 3, 7, 40], [0.5, 1.25, 3]])
    blanks = {"x": [""], "TRUE": ["FALSE"]}.get(
        marks[0], random.choice([[0], [0], [0, 0, 0, "NA"]])
    )
    rows = [
        [random.choice(marks if right in rights else blanks) for right in graph.rights]
        for rights in graph.lists.values()
    ]
    lefts = graph.lefts if has_names else [str(n + 1) for n in range(len(rows))]
    rights = graph.rights if has_header else [str(n + 1) for n in range(len(graph.rights))]
    edges = {(lefts[graph.lefts.index(a)], rights[graph.rights.index(b)]) for a, b in graph.pairs}
    if has_totals and has_header and has_names and not isinstance(marks[0], str):
        rows = [[*row, sum(c for c in row if c != "NA")] for row in rows]
        rows.append([sum(c for c in column if c != "NA") for column in zip(*rows, strict=True)])
        lefts, rights = [*lefts, "Total"], [*rights, "Total"]
    if has_names:
        rows = [[left, *row] for left, row in zip(lefts, rows, strict=True)]
    corner = random.choice([[""], [""], ["species"], ["Art"], []]) if has_names else []
    delimiters = ",;\t" if "" in blanks else ",;\t "
    text, options = delimited(random, [corner + rights] * has_header + rows, delimiters)
    return Written(
        text, edges, options | {"format": "matrix", "header": has_header, "row_names": has_names}
    )


def attributes(graph):
    random, columns = graph.random, ["colour", "size", "shape"]
    rows = [
        [random.choice([*graph.rights[:3], ""][: 4 - (not n)]) for n in range(3)]
        for _ in graph.lefts
    ]
    edges = {
        (str(number), f"{column}={cell}")
        for number, row in enumerate(rows, 1)
        for column, cell in zip(columns, row, strict=True)
        if cell
    }
    text, options = delimited(random, [columns, *rows], ",;\t")
    return Written(text, edges, options | {"format": "attributes"})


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
