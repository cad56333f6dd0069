"""The tests of this folder check the paper. README.md says how to read them."""

import pytest

from tests.mathematics import table

pytest.register_assert_rewrite("tests.mathematics.checks")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """Attach what a test found to its report, for the closing table."""
    table.notes.clear()
    try:
        return (yield)
    finally:
        item.user_properties.append((table.PROPERTY, list(table.notes)))


def pytest_make_parametrize_id(val):
    """Show a distribution by its name."""
    return getattr(val, "name", None)
