import pytest

from netavail.formats.read import read_network, read_traffic
from netavail.model.elements import Link
from netavail.model.errors import InputError
from tests.formats.helpers import demands, pairs, save, warned

openpyxl = pytest.importorskip("openpyxl")
LINKS = [["source", "target"], ["A", "B"]]


def workbook(folder, formats=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for cell, style in dict(formats).items():
        book.worksheets[0][cell].number_format = style
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


def test_cells_are_read_as_they_are_shown(tmp_path):
    rows = [["Links"], [], ["From", "To", "Reliability (%)", "capacity"]]
    rows += [[7, 2.0, 0.999, 1.234], ["NA", 2, 95, "2,5"]]
    path = workbook(tmp_path, {"A4": "000", "C4": "0.0%"}, Sheet=rows)
    assert read_network(path).links == (
        Link("007", "2", reliability=0.999, capacity=1.234),
        Link("NA", "2", reliability=0.95, capacity=2.5),
    )


def test_sheets_named_after_sections_make_one_network(tmp_path):
    traffic = [[None, "A", "B"], ["A", 0, 3], ["B", 4, 0]]
    path = workbook(tmp_path, Nodes=[["name"], ["B"], ["A"]], Links=LINKS, Traffic=traffic)
    network = read_network(path)
    assert network.nodes == ("B", "A")
    assert demands(network.traffic) == demands(read_traffic(path)) == {("A", "B"): 3, ("B", "A"): 4}


def test_the_one_sheet_with_links_is_found(tmp_path):
    network = read_network(workbook(tmp_path, Cover=[["Our network"]], Data=LINKS))
    assert pairs(network) == ["A-B"]
    assert "not read: 'Cover'" in warned(network)


def test_two_sheets_with_links_need_a_choice(tmp_path):
    path = workbook(tmp_path, Old=LINKS, New=[*LINKS, ["B", "C"]])
    with pytest.raises(InputError, match="name one with `sheet`"):
        read_network(path)
    assert pairs(read_network(path, sheet="New")) == ["A-B", "B-C"]


@pytest.mark.parametrize("value", ["=2*5", "#N/A"])
def test_a_formula_without_a_result_is_not_a_blank(tmp_path, value):
    path = workbook(tmp_path, Data=[["source", "target", "capacity"], ["A", "B", value]])
    with pytest.raises(InputError, match="sheet Data, row 2: capacity is"):
        read_network(path)


def test_a_damaged_workbook(tmp_path):
    data = workbook(tmp_path, Data=LINKS).read_bytes()
    with pytest.raises(InputError, match=r"not an \.xlsx workbook"):
        read_network(save(tmp_path, data[:500]))
