"""Every public name is described, and the examples in its docstring print what they show."""

import doctest
import inspect
import re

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


@pytest.mark.parametrize("name", netavail.__all__)
def test_every_public_name_is_described(name):
    found = getattr(netavail, name)
    text = inspect.cleandoc(found.__doc__ or "")  # its own, and not one that it inherits
    sections = set(re.findall(r"^(\w+)\n-+$", text, re.MULTILINE))
    assert sections & {"Parameters", "Attributes"}
    assert inspect.isclass(found) or "Returns" in sections
    assert "Examples" in sections
    assert doctest.DocTestParser().get_examples(text)
