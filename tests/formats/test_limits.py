import zipfile

import pytest

from netavail.formats.read import read_network, read_traffic
from netavail.formats.text import read_text
from netavail.model import limits
from netavail.model.errors import InputError, LimitError
from tests.formats.helpers import save

ENTITIES = '<!DOCTYPE graphml [<!ENTITY a "xx"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>'


@pytest.mark.parametrize(
    "text",
    [
        ENTITIES,
        "<graphml>" + "<graph>" * 5000,
        "graph [ " + "a [ " * 5000,
        '{"nodes": ' + "[" * 5000,
    ],
    ids=["entities", "XML", "GML", "JSON"],
)
def test_what_could_grow_without_bound_is_refused(tmp_path, text):
    with pytest.raises(LimitError):
        read_network(save(tmp_path, text))


def test_a_file_past_the_limit_is_not_read(tmp_path):
    path = tmp_path / "sparse"
    with path.open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(LimitError, match="256 MiB"):
        read_text(path)


def test_a_workbook_is_not_unpacked_past_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr("netavail.formats.workbook.MAX_FILE_BYTES", 2**20)
    with zipfile.ZipFile(tmp_path / "book.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(2**21))
    with pytest.raises(LimitError, match="unpacks to 2 MiB"):
        read_network(tmp_path / "book.xlsx")


def test_too_many_links(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_LINKS", 2)
    with pytest.raises(LimitError, match="the limit is 2"):
        read_network(save(tmp_path, "source,target\na,b\nb,c\nc,d\n"))


def test_one_demand_cannot_ask_for_a_huge_matrix(tmp_path):
    with pytest.raises(LimitError, match="at most 10,000"):
        read_traffic(save(tmp_path, "DEMANDS 1\nlabel src dest bw\nd 0 99999 1\n"))


def test_files_and_options_that_cannot_be_used(tmp_path):
    path = save(tmp_path, "source,target\na,b\n")
    for source, options, message in [
        (tmp_path, {}, "Cannot read"),
        (path, {"encoding": "klingon"}, "the encoding is 'klingon'"),
        (path, {"format": "graphlm"}, "Did you mean 'graphml'"),
        (path, {"decimal": ";"}, "decimal is ';'"),
    ]:
        with pytest.raises(InputError, match=message):
            read_network(source, **options)
