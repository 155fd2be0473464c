import openpyxl
import pytest

from netavail.formats.read import read_network, read_traffic
from netavail.model.elements import Link
from netavail.model.errors import InputError
from tests.formats.helpers import demands, pairs, save, warned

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


def edited(path, change):
    book = openpyxl.load_workbook(path)
    change(book.worksheets[0])
    book.save(path)
    return path


def test_a_merged_cell_holds_for_all_its_rows(tmp_path):
    rows = [
        ["Our links"],
        ["source", "target", "duct"],
        ["A", "B", "river"],
        [None, "C"],
        ["B", "C"],
    ]
    path = workbook(tmp_path, Data=rows)
    edited(path, lambda sheet: [sheet.merge_cells(area) for area in ("A1:C1", "A3:A4", "C3:C4")])
    network = read_network(path)
    assert (pairs(network), warned(network)) == (["A-B", "A-C", "B-C"], "")
    assert [link.groups for link in network.links] == [("river",), ("river",), ()]


def test_a_header_of_two_rows(tmp_path):
    rows = [["A end", None, "Z end", None, "Capacity"], ["Port", "Device"] * 2, [1, "A", 1, "B", 5]]
    path = workbook(tmp_path, Data=rows)
    edited(path, lambda sheet: [sheet.merge_cells(area) for area in ("A1:B1", "C1:D1", "E1:E2")])
    assert read_network(path).links == (Link("A", "B", capacity=5),)


@pytest.mark.parametrize(
    ("column", "value", "style", "expected"),
    [
        ("capacity", 100, '0" Mbps"', {"capacity": 0.1}),
        ("capacity", 4e10, '0,,,\\ "Gbps"', {"capacity": 40}),
        ("capacity", 100, '[>=1000]0,"G";0"M"', {"capacity": 0.1}),
        ("length", 300, "0\\ \\m", {"length_km": 0.3}),
        ("weight", 3, '0" km"', {"weight": 3}),
        ("cost", 3, "[$€-407] #,##0", {"price": 3, "weight": None}),
        ("mttr", 4.5 / 24, "h:mm", {"mttr": 4.5}),
        ("mttr", 30 / 24, "h:mm", {"mttr": 30}),
        ("mttr", 100 / 24, "[h]:mm:ss", {"mttr": 100}),
    ],
)
def test_a_number_format_gives_the_unit(tmp_path, column, value, style, expected):
    first = "10G" if column == "capacity" else None
    rows = [["source", "target", column], ["A", "B", first], ["B", "C", value]]
    link = read_network(workbook(tmp_path, {"C3": style}, Data=rows)).links[1]
    assert {name: getattr(link, name) for name in expected} == expected


def test_a_hidden_row_is_read_aloud(tmp_path):
    path = workbook(tmp_path, Data=[*LINKS, ["B", "C"]])
    network = read_network(edited(path, lambda s: setattr(s.row_dimensions[3], "hidden", True)))
    assert pairs(network) == ["A-B", "B-C"]
    assert "hidden or filtered out is read like the rest: row 3" in warned(network)


def test_a_sheet_in_sight_wins_over_a_hidden_one(tmp_path):
    path = workbook(tmp_path, Old=[*LINKS, ["B", "C"]], New=LINKS)
    network = read_network(edited(path, lambda sheet: setattr(sheet, "sheet_state", "hidden")))
    assert pairs(network) == ["A-B"]
    assert "not read: 'Old'" in warned(network)


@pytest.mark.parametrize("sheet", [None, "One"])
def test_sheets_are_known_by_their_columns(tmp_path, sheet):
    path = workbook(
        tmp_path,
        Two=[["from", "to", "Mbps"], ["A", "B", 40]],
        One=[["from", "to", "capacity", "srlg"], ["A", "B", 100, "duct"]],
        Three=[["Our routers"], ["id", "City", "mttf"], [1, "B", 5], [2, "A", 6]],
        Four=[["name", "mttf"], ["duct", 7]],
        Staff=[["name", "phone"], ["Ann", 1]],
    )
    network = read_network(path, sheet=sheet)
    assert (network.nodes, network.groups[0].mttf) == (("B", "A"), 7)
    assert demands(network.traffic) == {("A", "B"): 40}
    assert len(network.notes.warnings) == 1
    assert "not read: 'Staff'" in warned(network)


def test_two_sheets_of_traffic_need_a_choice(tmp_path):
    day, night = ([["from", "to", "demand"], ["A", "B", amount]] for amount in (9, 2))
    path = workbook(tmp_path, Data=LINKS, Day=day, Night=night)
    assert "`traffic_sheet='Day'`" in warned(read_network(path))
    assert demands(read_network(path, traffic_sheet="Night").traffic) == {("A", "B"): 2}


def test_a_vast_sheet_is_refused_before_it_is_read(tmp_path, monkeypatch):
    path = workbook(tmp_path, Data=LINKS)
    edited(path, lambda sheet: [sheet.cell(row, 16_384, 1) for row in range(1, 1300)])
    monkeypatch.delattr("netavail.formats.workbook._cells")
    with pytest.raises(InputError, match="limit of 20,000,000 cells"):
        read_network(path)
