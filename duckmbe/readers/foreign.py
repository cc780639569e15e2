"""Formats that are not read. They are refused by name, lest their words pass for nodes."""

import re

from duckmbe.errors import DuckmbeError
from duckmbe.readers.advice import Choice, Doubt
from duckmbe.readers.options import ReadOptions

_TABLE = "Save its table as CSV."
_GRAPH = "Save it as GraphML or as an edge list, with NetworkX, igraph or Gephi."
_EDGES = "Save the edges as CSV, one a line."

# By advice, then by name.
_BINARY = {
    _TABLE: {
        "a PDF document": rb"%PDF-\d",
        "a MATLAB file": rb"MATLAB \d\.\d MAT-file",
        "an SPSS or Stata file": rb"\$FL[23]@\(#\)|<stata_dta>",
    },
    _EDGES: {"a picture": rb"\x89PNG\r\n\x1a\n|\xff\xd8\xff[\xdb\xe0-\xef]|GIF8[79]a.{2,9}\x00"},
    "Unpack it and name the file inside.": {
        "a 7-Zip archive": rb"7z\xbc\xaf\x27\x1c",
        "a RAR archive": rb"Rar!\x1a\x07",
        "packed with LZ4": rb"\x04\x22\x4d\x18",
    },
    "Get a new copy.": {"an empty zip archive": rb"PK\x05\x06\x00"},
    "In R, save its table with write.csv.": {"R data": rb"RD[XAB][23]\n|X\n\x00{3}[\x02\x03]"},
    "Attach it in DuckDB, and give the search functions a table's name.": {
        "an SQLite database": rb"SQLite format 3\x00",
        "a DuckDB database": rb".{8}DUCK.\x00\x00",
    },
    "Load it in Python, and save its table as CSV or Parquet.": {
        "an Arrow or Feather file": rb"ARROW1\x00\x00|FEA1\x00",
        "an HDF5 file": rb"\x89HDF\r\n",
        "a NumPy array": rb"\x93NUMPY",
        "a Python pickle": rb"\x80[\x04\x05]\x95|\x80[\x02\x03][c\]}(]",
        "an Avro file": rb"Obj\x01.{1,40}avro\.",
    },
}
_XML_PROLOGUE = r"(?:<\?xml[^>]*+>\s*+|<!--[^>]*+>\s*+)*"
_HTML = rf"{_XML_PROLOGUE}(?i:<(!doctype html|html|head|body|table|div)[\s>])"
_LISTED = r"[(\[{][^()\[\]{}\n]*+[)\]}],?"
_SQL_START = (
    r"(?i:create (table|database) |insert into |drop table |begin transaction;|pragma \w+=)"
)
# Each is matched where the text begins, past any comment lines. The first match counts.
_TEXT = {
    "Fetch it with `git lfs pull`.": {"a Git LFS pointer": r"version https://git-lfs"},
    "Download the data file itself, or save the page's table as CSV.": {"a web page (HTML)": _HTML},
    _GRAPH: {
        "GEXF": rf"{_XML_PROLOGUE}<gexf\b",
        "GML": r"(?:(?:Creator|Version)\b.*+\s*+)*graph\s*\[",
        "a Graphviz DOT file": r'(?i:(strict\s+)?(di)?graph)\b\s*+("[^"\n]*"|\w*)\s*\{',
        "GDF": r"(?i:nodedef>)",
        "a NetDraw VNA file": r"(?i:\*(node|tie) data)",
        "a Tulip or LEDA graph": r'\(tlp "|LEDA\.GRAPH',
        "in the Trivial Graph Format": r"(?:\d++ [^\d\n].*+\n)+#[ \t]*\n\d+ \d+",
    },
    _EDGES: {
        "RDF": r"(<\S+>|_:\w+) <\S+> .* \.\s*\n|(?i:@?(prefix \w*:|base) *<)",
        "XML other than GraphML": r"<\?xml\b|<!DOCTYPE\b|<!--"
        r"|<[A-Za-z][\w:.-]*+(\s[^<>]*+)?>(?s:.*?)(</\w|/>)",
        "an OBO ontology": r"format-version: ",
        "FASTA": r">\S.*+\n[ACDEFGHIKLMNPQRSTUVWYacgtn]{20}",
        "BibTeX": r"@\w+\{[^,\n]*,\s*\n",
        "an INI or TOML file": r"\[\[?[\w. -]++\]\]?[ \t]*\n\s*+[\w.-]++ *[=:]",
    },
    _TABLE: {"an RTF document": r"\{\\rtf", "LaTeX": r"\\(documentclass|begin\{)"},
    "Export it from UCINET as Pajek or CSV.": {
        "a UCINET DL file": r"(?i:dl[\s,]++(n[rcm]?|format)\b(?s:.*?)\b(data|labels)\s*:)"
    },
    "Save the whole network from Pajek.": {
        "a Pajek file with no *Vertices at its top": r"(?i:\*(network|arcs|edges|partition)\b)"
    },
    "Load it into a database, and save its table as CSV.": {
        "SQL": rf"(?:(?:--|/\*).*+\s*+)*{_SQL_START}"
    },
    "Take out the brackets and quotes, or save it as JSON.": {
        "a listing of tuples, lists or sets": rf"\[\s*[(']|\[\s*\[\s*'|\{{\s*'|({_LISTED}\n){{2}}"
    },
    "Give each line its movie's number, and save that as CSV.": {
        "in the Netflix Prize's format": r"\d+:\n\d+,\d"
    },
    "Save it as JSON.": {
        "YAML": r"---[ \t]*\n[^,;\t\n]*(: |:\n|- )|[\w\"' .-]++:[ \t]*\n\s*+(- |[\w\"' .-]++:\s)"
        r"|- \w++: |- - "
    },
    "Load it with scikit-learn's load_svmlight_file, and save it as Matrix Market.": {
        "in the LIBSVM format": r"(?:[-+]?[\d.,]++(?: qid:\d++)?(?: ++\d++:[-\d.eE+]++)+ *+\n){2}"
    },
}
_FENCES = {
    "Save the lines between its fences as a file.": {"Markdown": r"(?m)^(```|~~~)\w*[ \t]*$"},
    "Save its table alone as a file.": {"Markdown": r"(?m)^[^|\n]*[.:]\n\n\|.*\|\n\|[-:| ]+\|$"},
    "Resolve the conflict.": {"a file with a merge conflict": r"(?m)^(<{7} |>{7} )"},
}
_WITH_COLON = re.compile(r"[^:,;|\t\"]++:(?: [^:;|\t]++|[\d ,]*+)")
_FIRST_LINE = re.compile(r"(?m)^[ \t]*+(?![#%]|//|/\*.*\*/$|$)")


def refuse_binary(head: bytes) -> None:
    for advice, signatures in _BINARY.items():
        for name, signature in signatures.items():
            if re.match(signature, head[:100], re.DOTALL):
                raise DuckmbeError(f"it is not text, but {name}. {advice}")


def refuse_text(text: str, suffix: str, options: ReadOptions) -> None:
    """A caller who gives the delimiter or the comment has looked at the file, and is believed."""
    if options.delimiter or options.comment is not None:
        return
    if suffix == "gmx":
        raise DuckmbeError("it is GMX, with a set a column. Transpose it, and save it as GMT.")
    _refuse_with_directives(text, options)
    start = _FIRST_LINE.search(text)
    top = text[start.end() :][:20_000] if start else ""
    unquoted = "".join(text.split('"')[::2])  # a fence inside a quoted cell is just text
    for formats, find, where in (_TEXT, re.match, top), (_FENCES, re.search, unquoted):
        for advice, signatures in formats.items():
            for name, signature in signatures.items():
                if find(signature, where):
                    raise DuckmbeError(f"it is {name}, which is not read. {advice}")


def _refuse_with_directives(text: str, options: ReadOptions) -> None:
    """Formats that are a table once their top is skipped."""

    def lines_to(found: re.Match[str]) -> int:
        return options.skip + text.count("\n", 0, found.end()) + 1

    if found := re.match(r"(?:c\b.*+\n|\n)*p \w++( \d+){2,}", text):
        n_marks = int(bool(re.match(r".*\n(c\b.*\n)*[ea] ", text[found.end() :])))
        columns = {"left_col": str(1 + n_marks), "right_col": str(2 + n_marks)}
        if " cnf " in found[0]:
            raise DuckmbeError(f"it is a DIMACS formula, which is not read. {_EDGES}")
        choice = Choice(skip=lines_to(found), comment="c", header=False, **columns)
        raise Doubt("it is a DIMACS or PACE graph, whose edges follow a size line.", choice)
    if re.match(r"!(gaf|gpa|gpad)-version", text):
        columns = {"left_col": "2", "right_col": "5" if text[3] == "f" else "4"}
        choice = Choice(
            "for gene products and terms", comment="!", quote="", header=False, **columns
        )
        raise Doubt("it is a Gene Ontology annotation file.", choice)
    if re.match(r"#.*\n# GMT \w{3} \w{3} .*\n#", text):
        if "{" in text:
            raise DuckmbeError(f"it is a multiline adjacency list, which is not read. {_GRAPH}")
        choice = Choice(comment="#", format="baskets", row_names=True, header=False)
        raise Doubt("it is an adjacency list from NetworkX.", choice)
    lines = text.split("\n")[:-1][:100]
    if not options.format and len(lines) > 1 and all(map(_WITH_COLON.fullmatch, lines)):
        between = "," if "," in text else " "
        has_lists = any(re.search(r",|: ?\d+ \d", line) for line in lines)
        pair = {"format": "baskets", "left_col": "1", "right_col": "2", "header": False}
        if has_lists and len({line.count(between) for line in lines}) > 1:
            raise Doubt("it is an adjacency list, with colons.", Choice(delimiter=":", **pair))
    if re.match(r"#1\.[23]\s*\n\d+\s+\d+", text):
        choice = Choice(skip=options.skip + 2, format="matrix", left_col="1")
        raise Doubt("it is a GCT expression matrix, under a size line.", choice)
    if re.match(r"\s*\+[-=+]+\+\n\|", text):
        raise Doubt("it is a table drawn with lines.", Choice(comment="+", delimiter="|"))
    if re.match(r"##fileformat=VCF|##gff-version", text):
        raise DuckmbeError(f"it is a VCF or GFF file, which is not read. {_EDGES}")
