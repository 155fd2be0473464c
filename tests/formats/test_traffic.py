import pytest

from netavail.formats.read import read_traffic
from netavail.model.errors import InputError
from tests.formats.helpers import demands, save, warned

MATRIX = [[0, 1.5, 2], [3, 0, 4], [5, 6, 0]]


@pytest.mark.parametrize(
    "text",
    [
        "0,1.5,2\n3,0,4\n5,6,0\n",
        "0;1,5;2\n3;0;4\n5;6;0\n",
        "# from numpy\n0.0e+00 1.5e+00 2\n3 0 4\n5 6 0\n",
        "Busy hour\n\n0,1.5,2\n3,0,4\n5,6,0\n",
        ",1.5,2\n3,,4\n5,6,\n",
        "-,1.5,2\n3,-,4\n5,6,-\n",
    ],
)
def test_a_matrix_without_labels_goes_by_position(tmp_path, text):
    traffic = read_traffic(save(tmp_path, text))
    assert (traffic.nodes, traffic.matrix.tolist(), warned(traffic)) == (None, MATRIX, "")


@pytest.mark.parametrize("names", [("a", "NA", "c"), ("0", "1", "2"), ("1", "2", "3")])
@pytest.mark.parametrize(
    "layout",
    [
        ",{0},{1},{2}\n{0},0,1.5,2\n{1},3,0,4\n{2},5,6,0\n",
        "Source,{2},{0},{1}\n{1},4,3,0\n{0},2,0,1.5\n{2},0,5,6\n",
        "Traffic,,,\n,{0},{1},{2}\n{0},,1.5,2\n{1},3,,4\n{2},5,6,\n",
        "{0},{1},{2}\n0,1.5,2\n3,0,4\n5,6,0\n",
        "{0},0,1.5,2\n{1},3,0,4\n{2},5,6,0\n",
        "{0} {1} {2}\n{0} 0 1.5 2\n{1} 3 0 4\n{2} 5 6 0\n",
        ",{0},{1},{2},Total\n{0},0,1.5,2,3.5\n{1},3,0,4,7\n{2},5,6,0,11\nTotal,8,7.5,6,21.5\n",
        "To,FROM,demand\n{1},{0},1.5\n{2},{0},2\n{0},{1},3\n{2},{1},4\n{0},{2},5\n{1},{2},6\n",
        "{0},{1},1.5\n{0},{2},2\n{1},{0},3\n{1},{2},4\n{2},{0},5\n{2},{1},6\n",
    ],
)
def test_labels_in_any_order_are_matched_to_the_nodes(tmp_path, layout, names):
    traffic = read_traffic(save(tmp_path, layout.format(*names)))
    assert traffic.on(names[::-1])[::-1, ::-1].tolist() == MATRIX


def test_repeated_pairs_add_up_in_one_unit(tmp_path):
    traffic = read_traffic(save(tmp_path, "src,dst,Mbps\na,b,5\na,b,1Gbps\nb,a,0\n"))
    assert (demands(traffic), traffic.unit) == ({("a", "b"): 1005}, "Mbps")
    assert "add up: a → b" in warned(traffic)


def test_a_unit_in_the_corner_and_a_diagonal_that_is_kept(tmp_path):
    traffic = read_traffic(save(tmp_path, "from/to (Gbit/s),a,b\na,9,1\nb,2,0\n"))
    assert (traffic.unit, traffic.matrix.tolist()) == ("Gbps", [[9, 1], [2, 0]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,1,2\n3,0,4\n", "line 1 has 3 values, but there are 2 rows"),
        ("0,1,2,3\n3,0,4,1\n1,1,0\n1,1,1,0\n", "line 3 has 3 values"),
        ("0,1,5\n1,0,3\n", "must be square.*needs a header"),
        ("0,-1\n1,0\n", "line 1: the value in column 2 is '-1'"),
        ("NaN,1,7,4\n2,0,1,1\n3,1,0,1\n5,1,1,0\n", "line 1: the value in column 1 is 'NaN'"),
        (",a,b\na,0,n/a\nb,1,0\n", "line 2: the value from a to b is 'n/a'"),
        (",a,b\na,0,1\nc,1,0\n", "only one of them has 'b', 'c'"),
        (",a,a\na,0,1\nb,1,0\n", "the label 'a' repeats"),
        ("source,target,traffic\na,b,-2\n", "line 2: traffic is '-2'"),
        ("source,target,traffic\na,b,\n", "line 2: traffic is ''"),
        ("source,target,capacity\na,b,2\n", "no 'traffic' column"),
        ("source,target,traffic\n", "holds no demands"),
        ("0,1,5\n1,2,5\n2,0,5\n", "3 × 3 matrix, or three demands"),
    ],
)
def test_bad_traffic_is_refused_with_its_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=f"input.txt.*{message}"):
        read_traffic(save(tmp_path, text))


def test_a_small_matrix_with_a_diagonal_is_not_three_demands(tmp_path):
    traffic = read_traffic(save(tmp_path, "9,1,2\n3,9,4\n5,6,9\n"))
    assert (traffic.nodes, traffic.matrix.trace()) == (None, 27)


def test_the_format_settles_a_doubt(tmp_path):
    path = save(tmp_path, "0,1,5\n1,2,5\n2,0,5\n")
    assert read_traffic(path, format="table").matrix.sum() == 15
    assert read_traffic(path, format="matrix").matrix.sum() == 21
