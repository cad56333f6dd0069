"""Text is read in any usual encoding, and other content is refused with the cause."""

import pytest

from bounds.errors import InputError
from tests.simulations.rewards.tables import CLEAN, CLEAN_ARMS, A, B, table, values


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
    ],
)
def test_encodings_and_line_ends(read, content):
    assert values(read(content)) == CLEAN_ARMS


@pytest.mark.parametrize(
    "content",
    [
        "```csv\n" + table("a,b", A, B) + "```\n",
    ],
)
def test_a_table_pasted_from_markdown(read, content):
    assert values(read(content)) == {"a": sorted(A), "b": sorted(B)}


@pytest.mark.parametrize(
    "content, message",
    [
        ("нет,b\n1.5,2\n".encode("cp1251"), "--encoding"),
        (b"\x89PNG\x00\x01\x02\xff\x81", "not text"),
        (b"PK\x03\x04broken", "not a readable .xlsx"),
    ],
)
def test_undecodable_content_is_named(read, content, message):
    with pytest.raises(InputError) as caught:
        read(content)
    assert message in str(caught.value)
