"""`help` shows every export of `bounds` and `simulations`, although they are imported only on first use."""

import pydoc

import pytest

import bounds
import simulations


@pytest.mark.parametrize("package", [bounds, simulations])
def test_help_documents_every_export(package):
    text = pydoc.render_doc(package, renderer=pydoc.plaintext)
    assert len(package.__all__) > 5
    for name in package.__all__:
        assert f"{name}(" in text or f"class {name}" in text
    assert not hasattr(package, "no_such_name")
