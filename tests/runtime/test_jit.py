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
