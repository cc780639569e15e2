"""Delimited text as programs write it: what is read, and that each refusal's advice works."""

# The tables have a case a line.
# ruff: noqa: E501

import pytest
from reading import advice_in, edges_of, pairs, read_data, refusal

SHOP = "ann:tea,jam bo:tea"
NUMBERS = "1:10,11 2:10"
BASKETS = "1:tea,jam 2:tea,jam,egg 3:egg 4:jam,egg"
VISITS = "rose:bee,moth iris:bee,fly sage:fly,moth"
COUNTS = ",bee,fly,moth\nrose,4,0,2\niris,3,7,0\nsage,0,1,5\n"
WITH_TOTALS = ",bee,fly,moth,{0}\nrose,4,0,2,6\niris,3,7,0,10\nsage,0,1,5,6\n{0},7,8,7,22\n"

READ = {
    "two colons": ("1::10::5::99\n1::11::3::99\n2::10::4::98\n", NUMBERS),
    "two colons and commas": ("1::Up, II\n1::Jaws\n2::Jaws\n", [("1", "Up, II"), *pairs("1:Jaws 2:Jaws")]),
    "colons in names": ("G::1\tD::7\nG::1\tD::8\n", [("G::1", "D::7"), ("G::1", "D::8")]),
    "colons in items": ("G::1,G::2,G::3\nG::2\nG::3,G::1\nG::2,G::1\n", [(a, f"G::{b}") for a, b in pairs("1:1,2,3 2:2 3:3,1 4:2,1")]),
    "bars around blanks": ("id|a|b|c\nr||x|\ns|||x\nt||x|x\n", "r:b s:c t:b,c"),
    "addresses": ("user\thome\nann\t1 Elm, Ely, UK\nbo\t2 Oak, UK\ncy\t3 Ash, Ely, UK\n", [("ann", "1 Elm, Ely, UK"), ("bo", "2 Oak, UK"), ("cy", "3 Ash, Ely, UK")]),
    "arrows": ("ann -> tea\nann -> jam\nbo -> tea\n", SHOP),
    "one colon": ("1:10\n1:11\n2:10\n", NUMBERS),
    "one stray tab": ("1\t10\t5\t90\n1\t11\t4\t91\t\n2\t10\t3\t92\n", NUMBERS),
    "NetworkX": ("1 10 {}\n1 11 {'weight': 2, 'a': 1}\n2 10 {}\n", NUMBERS),
    "inches": ('user,item\nann,12"\nbo,12"\n', 'ann:12" bo:12"'),
    "a Markdown table": ("| user | item |\n|---|---|\n|ann|tea|\n|ann|jam|\n|bo|tea|\n", SHOP),
    "psql": (" user | item\n------+-----\n ann  | tea\n ann  | jam\n bo   | tea\n(3 rows)\n", SHOP),
    "write.csv": ('"","u","v"\n"1","ann","tea"\n"2","ann","jam"\n"3","bo","tea"\n', SHOP),
    "write.csv of numbers": ('"","a","b"\n"1",1,10\n"2",1,11\n"3",2,10\n', NUMBERS),
    "write.csv of a subset": ('"","a","b"\n"7",1,10\n"2",1,11\n"2.1",2,10\n', NUMBERS),
    "write.csv2": ('"";"u";"v";"w"\n"1";"ann";"tea";1,5\n"2";"ann";"jam";2\n"3";"bo";"tea";3\n', SHOP),
    "write.table": ('"u" "v"\n"1" "ann" "tea"\n"2" "ann" "jam"\n"3" "bo" "tea"\n', SHOP),
    "write.table unquoted": ("u\tv\n1\tann\ttea\n2\tann\tjam\n3\tbo\ttea\n", SHOP),
    "write.table's escape": ('"u" "v"\n"1" "ann" "12\\""\n"2" "bo" "12\\""\n', 'ann:12" bo:12"'),
    "R's NA": ('"user","item"\n"ann",NA\nNA,"tea"\n"NA","tea"\n"bo","a,NA,b"\n', [("NA", "tea"), ("bo", "a,NA,b")]),
    "NA among numbers": ("user,item\n1,10\n1,11\n1,NA\n2,10\nNaN,10\n", NUMBERS),
    "NA among names": ('"country","item"\nNA,tea\nZA,tea\n', "NA:tea ZA:tea"),
    "pandas' index": (",u,v\n0,ann,tea\n1,ann,jam\n2,bo,tea\n", SHOP),
    "pandas' joined index": (",u,v\n0,ann,tea\n1,ann,jam\n2,bo,tea\n0,cy,tea\n", f"{SHOP} cy:tea"),
    "pandas' index saved again": ("Unnamed: 0,u,v\n0,1,10\n1,1,11\n2,2,10\n", NUMBERS),
    "pandas' header": ("0,1\nann,tea\nann,jam\nbo,tea\n", SHOP),
    "pandas' header and index": (",0,1\n0,1,10\n1,1,11\n2,2,10\n", NUMBERS),
    "an edge from 0 to 1": ("0,1\n0,2\n1,2\n", "0:1,2 1:2"),
    "pandas' baskets": ("0,1,2\ntea,jam,\ntea,jam,egg\negg,,\njam,egg,\n", BASKETS),
    "with their index": (",0,1,2\n1,tea,jam,\n2,tea,jam,egg\n3,egg,,\n4,jam,egg,\n", BASKETS),
    "with floats": ("0,1,2\n5,7.0,\n7,8.0,5.0\n8,,\n", "1:5,7 2:7,8,5 3:8"),
    "R's baskets": ("V1,V2,V3\ntea,jam,NA\ntea,jam,egg\negg,NA,NA\njam,egg,NA\n", BASKETS),
    "baskets with ids": ("id,item1,item2,item3\n1,tea,jam,\n2,tea,jam,egg\n3,egg,,\n4,jam,egg,\n", BASKETS),
    "with ids from pandas": ("who,0,1,2\n1,tea,jam,\n2,tea,jam,egg\n3,egg,,\n4,jam,egg,\n", BASKETS),
    "padded numbers": ("5,7,,\n7,8,5,9\n8,,,\n9,5,7,\n", "1:5,7 2:7,8,5,9 3:8 4:9,5,7"),
    "quoted baskets": ('"tea,jam"\n"tea,jam,egg"\n"egg"\n"jam,egg"\n', BASKETS),
    "a first basket of one": ("jam\ntea,jam,egg\n", "1:jam 2:tea,jam,egg"),
    "counts": (COUNTS, VISITS),
    "counts with a corner": ("plant" + COUNTS, VISITS),
    "counts with no corner": (COUNTS[1:].replace(",", " "), VISITS),
    "counts with an index": (",plant,bee,fly,moth\n0,rose,4,0,2\n1,iris,3,7,0\n2,sage,0,1,5\n", VISITS),
    "counts with NA": (COUNTS.replace("0", "NA"), VISITS),
    "counts with blanks": ("Art" + COUNTS.replace("0", ""), VISITS),
    "decimals": (COUNTS.replace(",", ";").replace("0", "0,00").replace("4", "0,04"), VISITS),
    "thousands": (COUNTS.replace("4", '"1,204.5"').replace("7", "7 000"), VISITS),
    "t and f": ("a,b,c\nt,f,t\nf,t,t\nt,t,f\n", "1:a,c 2:b,c 3:a,b"),
    "marks with NA": ("id,bee,fly,moth\nrose,1,NA,1\niris,1,1,0\nsage,0,1,1\n", VISITS),
    "a repeated name": ("plant" + COUNTS + "rose,0,2,0\n", f"{VISITS} rose:fly"),
    "years for names": ("site,2020,2021\nrose,4,0\niris,0,7\nsage,0,1\n", "rose:2020 iris:2021 sage:2021"),
    "no column names": (COUNTS.partition("\n")[2], "rose:1,3 iris:1,2 sage:2,3"),
    "no names": ("4 0 2 0 0\n0 7 0 0 1\n3 0 5 0 0\n0 0 0 9 0\n", "1:1,3 2:2,5 3:1,3 4:4"),
    "an OTU table": ("# Constructed from biom file\n#OTU ID" + COUNTS, VISITS),
    "totals": (WITH_TOTALS.format("Total"), VISITS),
    "pandas' margins": (WITH_TOTALS.format("All").replace(",22", ","), VISITS),
    "nameless totals": (WITH_TOTALS.format(""), VISITS),
    "totals of marks": ("id,Sum,bee,fly,moth\nrose,2,1,0,1\niris,2,1,1,0\nsage,2,0,1,1\n", VISITS),
    "a Total that is none": (COUNTS + "Total,1,0,0\n", f"{VISITS} Total:bee"),
    "a row that covers the rest": (",a,b\nr,1,0\ns,0,1\nt,1,1\n", "r:a s:b t:a,b"),
}  # fmt: skip


def expected(edges):
    return pairs(edges) if isinstance(edges, str) else edges


@pytest.mark.parametrize("kind", READ)
def test_read_unasked(kind):
    text, edges = READ[kind]
    assert edges_of(text) == expected(edges)


# The text, what the message must say, and the edges that its advice must lead to.
ASKED = {
    "a row id": ("id,user,item\n1,ann,tea\n2,ann,jam\n3,bo,tea\n", "row id", SHOP),
    "and a date": ("no,day,u,v\n1,2024-01-01,ann,tea\n2,2024-01-02,ann,jam\n3,2024-01-02,bo,tea\n", "row id", SHOP),
    "a name beside an id": ("id,name,item\nann,Ann,tea\nann,Ann,jam\nbo,Bo,tea\n", "same thing", SHOP),
    "a flag": ("ok,user,item\ntrue,ann,tea\nfalse,ann,jam\ntrue,bo,tea\n", "true and false", SHOP),
    "names last": ("bee,fly,moth,id\n1,0,1,rose\n1,1,0,iris\n0,1,1,sage\n", "matrix", VISITS),
    "full counts": ("plant,bee,fly\nrose,4,2\niris,3,7\n", "row id", "rose:bee,fly iris:bee,fly"),
    "narrow counts": ("4 0 2\n0 7 0\n0 1 5\n3 0 0\n", "matrix of counts", "1:1,3 2:2 3:2,3 4:1"),
    "three rows of names": (
        ".,.,genus,A,A,B\n.,.,species,aa,bb,aa\ngenus,species,no.,1,2,3\nR,a,1,4,0,2\nR,b,2,0,7,0\nS,a,3,0,1,0\n",
        "several rows of names",
        "1:1,3 2:2 3:2",
    ),
    "SIF": ("ann\tpd\ttea\nann\tpd\tjam\nbo\tpd\ttea\ncy\tpd\tjam\n", "only 'pd'", f"{SHOP} cy:jam"),
    "colons": ("ann: tea, jam\nbo: tea\n", "with colons", SHOP),
    "remarks": ("plant,bee,fly,moth,note\nrose,4,0,2,wet\niris,3,7,0,dry\nsage,0,1,5,wet\n", "'wet'", VISITS),
    "unnamed totals": (WITH_TOTALS.format("N"), "sum of the others", VISITS),
    "a total under edges": ("user,item\n1,10\n1,11\n2,10\nTotal,31\n", "may be a total", NUMBERS),
    "a size line": ("11 3\n1 10\n1 11\n2 10\n", "size line", NUMBERS),
    "three sizes": ("2 11 3\n1 10\n1 11\n2 10\n", "size line", NUMBERS),
    "sizes over baskets": ("3 9\n1 2 4\n2\n1 4\n", "size line", "1:1,2,4 2:2 3:1,4"),
    "sizes over a matrix": ("2 3\n1 0 1\n0 1 0\n", "size line", "1:1,3 2:2"),
    "DIMACS": ("c made up\np edge 11 3\ne 1 10\nc more\ne 1 11\ne 2 10\n", "DIMACS", NUMBERS),
    "PACE": ("p ocr 2 9 3\n1 10\n1 11\n2 10\n", "PACE", NUMBERS),
    "GAF": ("!gaf-version: 2.2\nDB\tP1\tabc\t\tGO7\tx\nDB\tP1\tabc\t\tGO8\tx\n", "Ontology", "P1:GO7,GO8"),
    "GCT": ("#1.2\n2\t2\nName\tDescription\ta\tb\nr\tone\t1\t0\ns\ttwo\t0\t2\n", "GCT", "r:a s:b"),
    "drawn lines": ("+-+-+\n|user|item|\n+-+-+\n|ann|tea|\n|ann|jam|\n|bo|tea|\n+-+-+\n", "drawn", SHOP),
    "tight comments": ("#Nodes: 4 Edges: 3\n1 10\n1 11\n2 10\n", "4 cells", NUMBERS),
    "comments over baskets": ("#export\ntea,jam\ntea,jam,egg\negg\njam,egg\n", "comment", BASKETS),
    "a title over baskets": ("All sales of May\ntea,jam\ntea,jam,egg\negg\njam,egg\n", "header", BASKETS),
    "a header over baskets": ("product,second,third\ntea,jam\ntea,jam,egg\negg\njam,egg\n", "baskets", BASKETS),
    "adjacency lists": ("ann tea jam\nbo tea\ncy jam egg ham\n", "basket", f"{SHOP} cy:jam,egg,ham"),
    "under a header": ("user,items\nann,tea,jam\nbo,tea\ncy,jam,egg\n", "baskets", f"{SHOP} cy:jam,egg"),
    "from NetworkX": ("#a.py\n# GMT Mon Jan  1 00:00:00 2024\n# \nann tea jam\nbo tea\n", "NetworkX", SHOP),
    "lists in cells": ("user,item\nann,\"['tea', 'jam']\"\nbo,['tea']\n", "holds lists", SHOP),
    "with bars": ("user\titem\nann\ttea|jam\nbo\ttea\ncy\tjam|tea|egg\n", "holds lists", f"{SHOP} cy:jam,tea,egg"),
    "attributes": ("x,x,n\nb,n,n\nx,n,x\n", "attributes", "1:1=x,2=x,3=n 2:1=b,2=n,3=n 3:1=x,2=n,3=x"),
    "a number for a header": ("0,1\n1,10\n1,11\n2,10\n", "header or an edge", NUMBERS),
    "a header under a comment": ("# my own data\nQuelle,Ziel\nann,tea\nann,jam\nbo,tea\n", "header", SHOP),
    "free quotes": ('user\titem\n"Al" Roe\ttea\n', "quote on line 2", [('"Al" Roe', "tea")]),
    "an unusual delimiter": ("1/10\n1/11\n2/10\n", "one column", NUMBERS),
    "named rows with no corner": ("user\titem\na\tann\ttea\nb\tann\tjam\nc\tbo\ttea\n", "more cells", SHOP),
}  # fmt: skip


@pytest.mark.parametrize("kind", ASKED)
def test_advice_leads_to_the_edges(kind):
    text, cause, edges = ASKED[kind]
    message = refusal(text)
    assert cause in message
    # No choice may end in a second refusal.
    assert expected(edges) in [edges_of(text, **options) for options in advice_in(message)]


@pytest.mark.parametrize(
    ("text", "options", "edges"),
    [
        ("4\t0\t2\n3\t7\t0\n0\t1\t5\n", {}, "1:1,3 2:1,2 3:2,3"),
        (",x,\nx,,x\n,x,x\n", {}, "1:2 2:1,3 3:2,3"),
        ("4 0 2\n3 7 0\n0 1 5\n", {"row_names": True}, "4:2 3:1 0:1,2"),
        ("a,b,c\n4,0,2\n3,7,0\n3,1,5\n", {}, "1:a,c 2:a,b 3:a,b,c"),
        ("a,b,c\n1,0,2\n2,7,0\n", {"row_names": False}, "1:a,c 2:a,b"),
        ("plot,b,c\n17,0,2\n12,7,0\n", {}, "17:c 12:b"),
        ("a,id,c\n1,r,2\n0,s,1\n", {"left_col": "id"}, "r:a,c s:c"),
        (COUNTS + "Sum,7,8,7\n", {"totals": False}, f"{VISITS} Sum:bee,fly,moth"),
        (",a,b\nr,0.33,0.67\ns,0.33,0\nTotal,0.67,0.67\n", {}, "r:a,b s:a"),
    ],
)
def test_declared_matrices(text, options, edges):
    assert edges_of(text, format="matrix", **options) == pairs(edges)


def test_flags_beside_an_edge_list_make_no_matrix():
    edges = [(f"c{n % 600}", str(100 + n % 7)) for n in range(700)]
    rows = [f"{a},{b},{n % 2},{int(n % 3 == 0)},0\n" for n, (a, b) in enumerate(edges)]
    assert edges_of("".join(["cust,prod,web,gift,void\n", *rows])) == edges


def test_attributes():
    text = "name,colour,size\nann,red,\nbo,red,2\ncy,NA,2\n"
    named = pairs("ann:colour=red bo:colour=red,size=2 cy:size=2")
    assert edges_of(text, format="attributes", left_col="name") == named
    assert edges_of(text, format="attributes")[:2] == pairs("1:name=ann,colour=red")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("plant" + COUNTS.replace("7", "many"), "line 3 has 'many' in the matrix"),
        ("a,b,c\n1,0,1\n?!,1,0\n0,1,1\n1,1,0\n0,0,1\n", "line 3 has '?!' in the matrix"),
        (COUNTS.replace("iris", ""), "line 3 has marks but no name"),
        ("1,2\n1,3\n" * 20 + "1,2,3\n", "line 41 has 3 cells and most have 2"),
    ],
)
def test_the_cell_at_fault_is_named(text, cause):
    assert cause in refusal(text, **({"format": "matrix"} if "?" in text else {}))


def test_notes_tell_what_was_passed_over():
    _, notes = read_data("member,date,item,price\n1,May,tea,2\n1,June,jam,3\n")
    assert 'other columns: "item", "price"' in notes.facts
    _, notes = read_data(WITH_TOTALS.format("Total").replace("sage", "rose"))
    assert +notes.skipped == {"total rows": 1, "total columns": 1}
    assert "rows of one name are one node" in notes.facts
