"""Files as people save them give the clean file's result, or a message that names the cause."""

import numpy as np
import openpyxl
import pytest

from bounds.errors import InputError
from simulations.rewards import Options, read_rewards

CLEAN = "café,b\n1.5,2.25\n3.5,4\n1200.5,\n"
ARMS = {"café": [1.5, 3.5, 1200.5], "b": [2.25, 4]}


@pytest.fixture
def read(tmp_path):
    def invoke(content, **options):
        path = tmp_path / "rewards.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return {arm.name: arm.values.tolist() for arm in read_rewards(path, Options(**options)).arms}

    return invoke


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("\n", "\n\n,\n"),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Results of 2026,,\n\n" + CLEAN,
        "Exported,2026\n\n" + CLEAN,
        "café;b\n1,5;2,25\n3,5;4\n1.200,5\n",
        'café,b\n1.5,2.25\n3.5,4\n"1,200.5"\n',
        ",café,b\n0,1.5,2.25\n1,3.5,4\n2,1200.5,\n",
        "arm,reward\ncafé,1.5\nb,2.25\ncafé,3.5\nb,4\ncafé,1200.5\n",
        "id,ms,server\n1,1.5,café\n2,2.25,b\n3,3.5,café\n4,4,b\n5,1200.5,café\n",
        "café,1.5\nb,2.25\ncafé,3.5\nb,4\ncafé,1200.5\n",
    ],
)
def test_saved_any_way(read, content):
    assert read(content) == ARMS


@pytest.mark.parametrize(
    "content, message",
    [
        ("a,b\n1.5,oops\n2.5,3\n3.5,4\n", "row 2, column 'b': 'oops' is not a number"),
        ("a,b\n1.5,2\ninf,3\n2,3\n", "row 3, column 'a': 'inf'"),
        ("a,b\nn/a,n/a\n1.5,2\n2,3\n", "row 2, column 'a'"),
        ("a,b\n1.5,1e999\n", "too large"),
        ("a,b,c\n1.5,,2\n", "arm 'b' is empty"),
        ("a,a\n1.5,2\n", "two columns are named"),
        ("a;b\n1,234;2,345\n", "--decimal"),
        ("a;b\n1,5;2.5\n", "decimal mark"),
        ("a,b\n1,5,2,5\n", "row 2 has more cells"),
        ("10,20\n3,4\n5,6\n", "--no-header"),
        ("dose,y\n" + "1,0.5\n2,0.7\n" * 4, "--arm-column"),
        ("arm,x,y\na,1.5,2\nb,2.5,3\n", "--reward-column"),
        ("arm,reward\na,1.5\nb,\n", "arm 'b' is empty"),
        ("arm,reward\na,1.5\n,2\nb,3\n", "row 3, column 'arm' is empty"),
        (",a,b\n0,1.5,2\n1,2.5,3\n2,1,1\nTotal,5,6\n", "row 5 has no index"),
        ("arm,reward\na,1.5\nb,2\nTotal,3.5\n", "row 4, 'Total'"),
        ("нет,b\n1.5,2\n".encode("cp1251"), "--encoding"),
        ("", "no rewards"),
        (b"\x89PNG\x00\x01\x02\xff\x81", "not text"),
        (b"PK\x03\x04broken", "not a readable .xlsx"),
    ],
)
def test_ambiguity_and_damage_are_named(read, content, message):
    with pytest.raises(InputError) as caught:
        read(content)
    assert message in str(caught.value)


def test_options_settle_ambiguity(read):
    assert read("a;b\n1,234;2,345\n", decimal=",") == {"a": [1.234], "b": [2.345]}
    assert read("10,20\n3,4\n", header=True) == {"10": [3], "20": [4]}
    assert read("dose,y\n1,0.5\n2,0.7\n", arm_column="dose") == {"1": [0.5], "2": [0.7]}
    assert list(read("да,нет\n1.5,2\n".encode("cp1251"), encoding="cp1251")) == ["да", "нет"]


def test_workbooks(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "rewards.xlsx"
    for row in (["Title"], [], ["café", "b"], [1.5, "2.25"], [3.5, 4], [1200.5]):
        book.active.append(row)
    book.save(path)
    assert {arm.name: arm.values.tolist() for arm in read_rewards(path).arms} == ARMS
    book.active.append(["=1+1"])
    book.save(path)
    with pytest.raises(InputError, match="row 7"):
        read_rewards(path)


def test_formats_alone_do_not_count_toward_the_limit(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "rewards.xlsx"
    for row in (["café", "b"], [1.5, 2.25], [3.5, 4], [1200.5, "#N/A"]):
        book.active.append(row)
    for row in (*range(1, 400), 1_048_576):
        book.active.cell(row, 16_384).number_format = "0.00"
    book.save(path)
    assert {arm.name: arm.values.tolist() for arm in read_rewards(path).arms} == ARMS


def test_arrays(tmp_path):
    path = tmp_path / "rewards.npy"
    np.save(path, [[2, 1], [3, 4]])
    assert [arm.values.tolist() for arm in read_rewards(path).arms] == [[1, 2], [3, 4]]
    np.save(path, [[2, np.nan], [3, 4]])
    assert [(arm.values.tolist(), arm.missing) for arm in read_rewards(path).arms] == [([2], 1), ([3, 4], 0)]
    for array, message in [
        ([[1, np.inf], [1, 2]], "row 0, column 1"),
        ([1.0], "shape"),
        ([[{}, 1], [1, 2]], "objects"),
    ]:
        np.save(path, array)
        with pytest.raises(InputError, match=message):
            read_rewards(path)


def test_a_huge_file_is_refused_unread(tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("wb") as file:
        file.truncate(10**8)
    with pytest.raises(InputError, match="50 MB"):
        read_rewards(path)
