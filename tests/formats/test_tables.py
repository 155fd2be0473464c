import hashlib

import pytest

from netavail.formats.read import read_network
from netavail.model.elements import Group, Link
from netavail.model.errors import InputError
from tests.formats import documents
from tests.formats.helpers import pairs, save, warned

CLEAN = "source,target,reliability,capacity\nZürich,NA,0.999,1500.5\nNA,007,0.95,20\n"
LINKS = (
    Link("Zürich", "NA", reliability=0.999, capacity=1500.5),
    Link("NA", "007", reliability=0.95, capacity=20),
)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
RESAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "decomposed accent": CLEAN.replace("ü", "u\u0308"),
    "decimal commas": EUROPEAN,
    "thousands": EUROPEAN.replace("1500", "1.500"),
    "thin thousands": EUROPEAN.replace("1500", "1\u202f500"),
    "quoted thousands": CLEAN.replace("1500.5", '"1,500.5"'),
    "sep line": "sep=;\n" + EUROPEAN,
    "title": "Links from A to B,,,\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "comments": "# made by hand\n" + CLEAN + "# the end\n",
    "padding": CLEAN.replace(",", " , ").replace("Zürich", '"Zürich"'),
    "spaces": CLEAN.replace(",", "   "),
    "margin": "".join(f",{line},\n" for line in CLEAN.splitlines()),
    "other names": CLEAN.replace("source,target,reliability,capacity", "FROM,To,Rel,Band Width"),
    "percent": CLEAN.replace("0.999", "99.9%").replace("0.95", "95 %"),
    "percent header": CLEAN.replace("ity,c", "ity (%),c")
    .replace("0.999", "99.9")
    .replace("0.9", "9"),
    "Markdown": "|" + CLEAN.replace(",", "|").replace("\n", "|\n|---|---|\n|"),
    "kept zeros": CLEAN.replace("007", '="007"'),
}


@pytest.mark.parametrize("form", RESAVED)
def test_a_table_as_people_save_it(tmp_path, form):
    network = read_network(save(tmp_path, RESAVED[form]))
    assert (network.links, network.nodes) == (LINKS, ("007", "NA", "Zürich"))
    assert warned(network) == ""


def test_name_and_hash_of_the_input(tmp_path):
    path = save(tmp_path, CLEAN, "links.csv")
    network = read_network(path)
    assert network.name == "links.csv"
    assert network.inputs == {str(path): hashlib.sha256(CLEAN.encode()).hexdigest()}


def test_a_code_page_is_guessed_aloud_or_named(tmp_path):
    path = save(tmp_path, "source,target\nŁódź,B\n".encode("cp1250"))
    assert "`encoding=" in warned(read_network(path))
    network = read_network(path, encoding="cp1250")
    assert (pairs(network), warned(network)) == (["Łódź-B"], "")


def test_awkward_names(tmp_path):
    text = 'source,target\n"Washington, DC",None\n#1,\'s-Hertogenbosch\nnan,"a ""b"""\n'
    assert pairs(read_network(save(tmp_path, text))) == [
        "Washington, DC-None",
        "#1-'s-Hertogenbosch",
        'nan-a "b"',
    ]


def test_units_in_headers_and_cells(tmp_path):
    text = "src,dst,bandwidth_gbps,MTBF (days),mttr,length (m)\n"
    text += "A,B,10,30,90min,1500\nB,C,155Mbps,,,2km"
    network = read_network(save(tmp_path, text))
    assert network.links == (
        Link("A", "B", capacity=10, mttf=720, mttr=1.5, length_km=1.5),
        Link("B", "C", capacity=0.155, length_km=2),
    )
    assert network.capacity_unit == "Gbps"


@pytest.mark.parametrize(("decimal", "capacity"), [(".", 1.5), (",", 1500)])
def test_a_doubtful_number_needs_the_decimal_mark(tmp_path, decimal, capacity):
    path = save(tmp_path, "source;target;capacity\nA;B;1.500\n")
    with pytest.raises(InputError, match=r"line 2: capacity is '1\.500'.*`decimal="):
        read_network(path)
    assert read_network(path, decimal=decimal).links[0].capacity == capacity


def test_other_cells_settle_a_doubtful_number(tmp_path):
    network = read_network(save(tmp_path, "source;target;capacity;rel\nA;B;1.500;0,9\n"))
    assert network.links[0].capacity == 1500


def test_a_row_for_each_direction_is_duplex_unless_told(tmp_path):
    path = save(tmp_path, "source,target,capacity\nA,B,1\nB,A,2\nB,C,3\nC,B,3\n")
    network = read_network(path)
    assert network.links == (
        Link("A", "B", capacity=1, reverse_capacity=2),
        Link("B", "C", capacity=3),
    )
    assert network.duplex
    assert "`directed=False`" in warned(network)
    parallel = read_network(path, directed=False)
    assert (len(parallel.links), parallel.duplex, warned(parallel)) == (4, False, "")


@pytest.mark.parametrize(
    ("text", "links", "warning"),
    [
        ("source,target\nA,B\nB,A\nB,C\n", 3, "read as parallel links"),
        ("source,target,owner\nA,B,us\n", 1, "not used: the column 'owner'"),
        ("source,target,weight,cost\nA,B,1,2\n", 1, "not used: the column 'cost'"),
        ("source,target,cost (EUR/km)\nA,B,1\n", 1, "not used: the column 'cost (EUR/km)'"),
        ("source,target,,weight\nA,B,1,2\n", 1, "for want of a header: column 3"),
        ("source,target\nA,B\nA,A\n", 1, "self-loop"),
        ("source,target\nOslo,B\noslo,C\n", 2, "'Oslo' and 'oslo'"),
        ("source,target,groups\nA,B,duct\nB,C,Duct\n", 2, "different groups"),
        ("source,target\nA,B\n# B,C\n", 1, "comments, since they start with #: lines 3"),
        ("Exported,today\nsource,target\nA,B\n", 1, "as a title, above the table: line 1"),
        ("source,target\nA,B\nsource,target\nB,C\n", 2, "the header again: line 3"),
        ("0,1\n0,2\n1,2\n", 3, "no header"),
    ],
)
def test_nothing_is_left_out_in_silence(tmp_path, text, links, warning):
    network = read_network(save(tmp_path, text))
    assert len(network.links) == links
    assert warning in warned(network)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *[
            (f"source,target,reliability\nA,B,{value}\n", f"line 2: reliability is '{value}'")
            for value in ("1.5", "101", "-1", "NaN")
        ],
        ("source,target,weight\nA,B,0\n", "line 2: weight is '0'; it must be a number above 0"),
        ("source,target,reliabilty\nA,B,0.9\n", "'reliabilty' .* Did you mean 'reliability'"),
        ("source,target,capcity (Gbps)\nA,B,1\n", "Did you mean 'capacity'"),
        ("source,target,capacity_b\nA,B,1\n", "'capacity_b' is not known"),
        ("source,traget,weight\nA,B,1\n", "no 'target' column.*'traget' misspelt"),
        ("source,target,bandwidth,speed\nA,B,1,2\n", "each give the capacity"),
        ("source,target,weight,weight\nA,B,1,2\n", "each give the weight"),
        ("source,target,capacity (furlongs)\nA,B,1\n", "the unit 'furlongs'"),
        ("source,target,capacity\nA,B,1Gbps\nB,C,100\n", "line 3: 100 with no unit does not fit"),
        ("source,target,capacity\nA,B,1Gbps\nB,C,9pps\n", "line 3: 9 pps does not fit"),
        ("source,target,reliability\nA,B,0,95\n", "line 2 has 4 cells, but the header has 3"),
        ("source,target,weight\nA,B,1\nC,,1\n", "line 3: target is empty"),
        ('source,target,note\nA,B,"open\nB,C,\n', "line 2: the cells cannot be told apart"),
        ("source,target\nA,B\n#A,C\n", "may be a name, or a row that is commented out"),
        ("A,B,0.9\nB,C,0.8\n", "no header says what the columns are"),
        ("0,1,9,5\n1,2,9,5\n2,3,9,5\n3,0,9,5\n", "A table of links needs a header"),
        ("left,right\nA,B\nB,C\n", "no header says what the columns are"),
        ("source,target\n", "has no links"),
        (" \n", "is empty"),
        ("source,target\nA,B\n[node]\nname\n", "Did you mean 'nodes'"),
        ("source,target\nA,B\n[network]\nnetavail_format,3\n", "Upgrade netavail"),
        ("source,target\nA,B\n[traffic]\nsource,target,traffic\nA,C,1\n", "line 5: 'C' is not"),
        ("source,target\nü,B\n".encode() + b"\xfc,C\n", "line 3: the byte 0xfc is not utf-8"),
        (b"\x1f\x8b\x08", "unpack it first"),
        (b"\xd0\xcf\x11\xe0", "save it as plain .xlsx"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=f"input.txt.*{message}"):
        read_network(save(tmp_path, text))


def test_a_word_for_nothing_is_not_a_shared_risk(tmp_path):
    assert read_network(save(tmp_path, "source,target,srlg\nA,B,none\nB,C,n/a\n")).groups == ()


def test_sections_describe_nodes_and_groups(tmp_path):
    text = """source,target,groups
A,B,duct
B,C,duct;bridge
[nodes]
node,reliability,lat,lon
C,99%,50,10
A,,51,10
[groups]
group,mttf
duct,2y
"""
    network = read_network(save(tmp_path, text))
    assert network.nodes == ("C", "A", "B")
    assert (network.node_data[0].reliability, network.node_data[0].position) == (0.99, (10, 50))
    assert network.groups == (Group("duct", mttf=17520), Group("bridge"))
    assert network.geographic
    assert "last in node order: B" in warned(network)


@pytest.mark.parametrize(
    "text",
    [
        "0,1,1\n1,0,0\n1,0,0\n",
        "0 1 1\n1 0 0\n1 0 0\n",
        "0\t1.0e+00\t1.0e+00\n1.0e+00\t0.0e+00\t0\n1.0e+00\t0\t0.0e+00\n",
        "0,1,1\n0,0,0\n0,0,0\n",
        ",0,1,2\n0,0,1,1\n1,1,0,0\n2,1,0,0\n",
        "0,1,2\n0,1,1\n1,0,0\n1,0,0\n",
    ],
)
def test_adjacency_matrices(tmp_path, text):
    network = read_network(save(tmp_path, text))
    assert network.links == (Link("0", "1"), Link("0", "2"))
    assert (network.duplex, warned(network)) == (False, "")


def test_what_the_values_of_an_adjacency_matrix_mean(tmp_path):
    network = read_network(save(tmp_path, documents.MATRIX))
    assert network.links == (Link("a", "b", weight=2), Link("a", "c", weight=3))
    assert "routing weights" in warned(network)
    named = read_network(save(tmp_path, "capacity (Mbps),a,b\na,0,5\nb,7,0\n"))
    assert named.links == (Link("a", "b", capacity=5, reverse_capacity=7),)
    assert (named.duplex, named.capacity_unit) == (True, "Mbps")
    with pytest.raises(InputError, match="may be reliabilities or weights"):
        read_network(save(tmp_path, "0,0.9\n0.9,0\n"))


def test_numbered_links_are_not_mistaken_for_a_matrix(tmp_path):
    text = "source,target,weight\n1,2,3\n2,3,5\n3,1,5\n"
    assert pairs(read_network(save(tmp_path, text))) == ["1-2", "2-3", "3-1"]
