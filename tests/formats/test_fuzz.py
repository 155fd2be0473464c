"""Any input gives a network, or our own error."""

import re
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from netavail.formats.read import NETWORK_FORMATS, read_network, read_traffic
from netavail.model.errors import InputError
from tests.formats import documents, table_documents
from tests.formats.helpers import save

SEEDS = [
    *documents.NETWORKS.values(),
    *table_documents.SEEDS,
    documents.REPETITA_DEMANDS,
    "0,1,2\n3,0,4\n5,6,0\n",
    "source,target,traffic\na,b,1\nb,a,2Mbps\n",
    *(path.read_text("utf-8") for path in sorted((Path(__file__).parent / "samples").iterdir())),
]
PIECES = [
    *"\n\t ,;\"'#[](){}<>-.%0²",
    "",
    "1e999",
    "1e308",
    "nan",
    "null",
    "9" * 5000,
    "source",
    "[]",
]
PIECES += ["\\ud800", "[nodes]", "Total", "sep=", "true", "1e-999", "1,000"]
fuzzing = settings(max_examples=400, deadline=None, derandomize=True, database=None)


@st.composite
def damaged(draw):
    """A good file with a few of its words or lines replaced."""
    pattern = draw(st.sampled_from([r"[\w.]+|\W", r".*\n?"]))
    parts = re.findall(pattern, draw(st.sampled_from(SEEDS)))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(parts) - 1))
        parts[start : start + draw(st.integers(0, 3))] = [draw(st.sampled_from(PIECES + parts))]
    return "".join(parts)


def assert_answered(path, format):
    for read in (read_network, read_traffic):
        try:
            assert read(path, format=format).name == path.name
        except InputError as error:
            assert str(error).endswith((".", "?"))


@fuzzing
@given(damaged())
def test_damaged_files(tmp_path_factory, text):
    assert_answered(save(tmp_path_factory.getbasetemp(), text), None)


@fuzzing
@given(
    st.binary(max_size=40) | st.lists(st.sampled_from([*PIECES, *"ab1\n\n,,"])).map("".join),
    st.sampled_from([None, *NETWORK_FORMATS]),
)
def test_noise_in_any_format(tmp_path_factory, content, format):
    assert_answered(save(tmp_path_factory.getbasetemp(), content), format)
