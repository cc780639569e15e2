"""Write a graph as delimited text, in each layout and with ordinary untidiness."""

import csv
import io

from sketches import Written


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
