"""What `import bounds` offers."""

import pydoc

import pytest

import bounds
import simulations


@pytest.mark.parametrize("package", [bounds, simulations])
def test_help_documents_every_export(package):
    text = pydoc.render_doc(package, renderer=pydoc.plaintext)
    assert all(f"{name}(" in text or f"class {name}" in text for name in package.__all__) and len(package.__all__) > 5
    assert not hasattr(package, "no_such_name")
