import io
from contextlib import redirect_stdout

import pytest

import netavail
from netavail.results.result import Result
from tests.cases import ROOT
from tests.commands import finish, start

STORED = sorted((ROOT / "tests" / "samples").glob("result-*.json"))


def printed(value, encoding):
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding)) as stream:
        print(value, [value], flush=True)
    return stream.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_every_result_prints(encoding):
    for file in STORED:
        assert "Method and assumptions" in printed(netavail.load_result(file), encoding)


def test_only_what_the_stream_lacks_is_replaced():
    class Plain(Result):
        def summary(self):
            return "Kraków → Łeba: ∞"

        def tables(self):
            return []

    result = Plain(network="", method="")
    assert printed(result, "cp1252").count(r"Kraków -> \u0141eba: inf") == 2
    assert printed(result, "utf-8").count("Kraków → Łeba: ∞") == 2


def test_the_command_line_prints_on_cp1252_and_its_files_stay_unicode(folder, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    (folder / "n.csv").write_text("source,target\nKraków,Łeba\n", encoding="utf-8")
    code, out, err = finish(start("info n.csv --output n.txt", encoding="cp1252"))
    assert code == 0, err
    assert r"Kraków-\u0141eba" in out
    assert "Kraków-Łeba" in (folder / "n.txt").read_text(encoding="utf-8")
