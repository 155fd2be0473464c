import importlib.util
import logging
import sys

import numba
import numpy as np
import pytest
from numba.core import caching

from netavail.runtime import jit


def test_a_kernel_is_stale_when_anything_that_it_imports_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(jit, "_PACKAGE", tmp_path)
    (tmp_path / "layer").mkdir()
    (tmp_path / "caller.py").write_text("from netavail.layer.middle import (\n    step,\n)\n")
    (tmp_path / "layer" / "middle.py").write_text("from netavail.layer import callee\n")

    def stamp(callee, bystander):
        (tmp_path / "layer" / "callee.py").write_text(callee)
        (tmp_path / "layer" / "bystander.py").write_text(bystander)
        return jit._source_stamp.__wrapped__(tmp_path / "caller.py")

    assert stamp("x = 1", "y = 1") == stamp("x = 1", "y = 2") != stamp("x = 2", "y = 2")


def load(name, path):
    spec = importlib.util.spec_from_file_location(name, path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def lowest_bit_kernel(folder, monkeypatch):
    """A new kernel, made by a new copy of the module, which so meets Numba as it now is."""
    monkeypatch.setitem(sys.modules, "fresh_jit", load("fresh_jit", jit.__file__))
    if not (file := folder / "bits.py").exists():
        file.write_text(
            "from fresh_jit import kernel, trailing_zeros\n"
            "@kernel\n"
            "def lowest(word):\n"
            "    return trailing_zeros(word)\n"
        )
    monkeypatch.setitem(sys.modules, "bits", load("bits", file))
    return sys.modules["bits"].lowest


def test_a_kernel_is_compiled_once(tmp_path, monkeypatch):
    for hits in (0, 1):
        lowest = lowest_bit_kernel(tmp_path, monkeypatch)
        assert lowest(40) == 3
        assert lowest.stats.cache_hits.total() == hits


@pytest.mark.parametrize(
    ("owner", "name"),
    [
        (caching, "FunctionCache"),
        (caching, "IndexDataCacheFile"),
        (caching.Cache, "_index_key"),
        (caching.CacheImpl, "filename_base"),
        (caching.IndexDataCacheFile, "save"),
    ],
)
def test_kernels_run_when_an_internal_of_numba_has_moved(
    tmp_path, monkeypatch, caplog, owner, name
):
    monkeypatch.delattr(owner, name)
    monkeypatch.setitem(sys.modules, "numba.cpython.unsafe.numbers", None)
    with caplog.at_level(logging.INFO, "netavail"):
        assert lowest_bit_kernel(tmp_path, monkeypatch)(40) == 3
    assert "the cache does not fit Numba" in caplog.text


def test_zero_bits_are_counted_at_both_ends_of_a_word():
    trailing, leading = jit.trailing_zeros, jit.leading_zeros
    count = numba.njit(lambda word: (trailing(word), leading(word)))
    assert count(np.uint64(0)) == (64, 64)
    for bit in range(64):
        assert count(np.uint64(1 << bit)) == (bit, 63 - bit)


def test_a_part_is_not_compiled_again_for_each_constant(monkeypatch):
    monkeypatch.setattr(jit, "_cache_for", lambda _: None)
    double = jit.kernel_part(lambda number: 2 * number)
    assert jit.kernel(lambda number: double(1) + double(2) + double(number))(4) == 14
    assert len(double.signatures) == 1
