"""The examples in the docstrings of public names run, and print what they show."""

import doctest

import matplotlib
import pytest

import netavail


def examples_of(name):
    """Those of a function, or of a class and its methods, with `netavail` in scope."""
    found = doctest.DocTestFinder().find(
        getattr(netavail, name), name, globs={"netavail": netavail}
    )
    return [test for test in found if test.examples]


@pytest.mark.parametrize("name", netavail.__all__)
def test_examples_run(folder, name):
    matplotlib.use("agg")
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    report = []
    for test in examples_of(name):
        runner.run(test, out=report.append)
    assert not runner.failures, "".join(report)
