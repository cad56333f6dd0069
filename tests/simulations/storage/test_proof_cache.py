"""The proof cache by itself: where it is, what finds an entry, and that nothing wrong with it does harm."""

import errno
import os
import sys
import time
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import platformdirs
import pytest
import sympy as sp
from sympy.utilities.lambdify import implemented_function

import bounds
from simulations.parallel.runner import Runner
from simulations.storage import proof_cache, source_version
from simulations.storage.keys import NoKey, key_of
from simulations.storage.store import Entries, Store


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("QUANTILE_VERIFY_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("QUANTILE_VERIFY_NO_CACHE", raising=False)
    return tmp_path / "cache"


@pytest.fixture
def ask():
    """Ask for an outcome. It is the number of the derivation that made it, so a miss gives a new number."""
    numbers = count(1)
    return lambda inputs="lemma", **options: proof_cache.cached(inputs, lambda: next(numbers), **options)


def test_an_outcome_is_derived_once_for_the_same_inputs(ask):
    assert [ask("one"), ask("other"), ask("one")] == [1, 2, 1]
    assert proof_cache.has("one") and not proof_cache.has("a third")


def test_the_outcome_none_is_kept_too():
    proof_cache.cached("lemma", lambda: None)
    assert proof_cache.cached("lemma", lambda: "derived again") is None


def test_an_outcome_that_is_not_final_is_not_kept(ask):
    assert [ask(is_final=lambda outcome: False), ask(), ask()] == [1, 2, 2]


def test_a_failure_is_passed_on_and_not_kept(ask):
    with pytest.raises(ZeroDivisionError):
        proof_cache.cached("lemma", lambda: 1 / 0)
    assert ask() == 1


x = sp.Symbol("x")


@dataclass
class Foreign:
    value: int


class ForeignTerm(sp.Function): ...


@pytest.mark.parametrize("inputs", [Foreign(1), ForeignTerm(x), implemented_function("g", abs)(x), lambda: 1, object()])
def test_inputs_with_code_that_is_not_ours_are_never_kept(ask, folder, inputs):
    with pytest.raises(NoKey):
        key_of(inputs)
    assert [ask(inputs), ask(inputs)] == [1, 2] and not folder.exists()


@pytest.fixture
def new_process():
    """A call that makes this process forget what it knows of its own code."""
    yield proof_cache._fingerprint.cache_clear
    proof_cache._fingerprint.cache_clear()


@pytest.mark.parametrize(
    ("name", "other"),
    [
        ("importlib.metadata.version", lambda name: "0.1"),  # Z3's
        ("platform.python_version", lambda: "0.1"),
        ("sympy.__version__", "0.1"),
        ("flint.__version__", "0.1"),
    ],
)
def test_another_version_of_a_solver_is_a_miss(ask, monkeypatch, new_process, name, other):
    assert ask() == 1
    with monkeypatch.context() as patch:
        patch.setattr(name, other)
        new_process()
        assert [ask(), ask()] == [2, 2]
    new_process()
    assert ask() == 1


def test_the_version_in_the_key_is_that_of_the_z3_in_use():
    import z3

    assert source_version.prover_versions()["z3"].split(".")[:3] == z3.get_version_string().split(".")[:3]


@pytest.mark.parametrize("age", [-0.001, 1e6], ids=["edited", "replaced by an older file"])
def test_nothing_is_kept_once_the_source_has_changed_under_the_process(ask, monkeypatch, tmp_path, age):
    assert ask("before") == 1
    (edited := tmp_path / "rules.py").touch()
    os.utime(edited, (bounds._IMPORTED_AT - age,) * 2)
    monkeypatch.setattr(source_version, "_source_files", lambda: {"rules.py": str(edited)})
    assert [ask("after"), ask("after")] == [2, 3]


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[:-2],
        lambda content: content.replace(b": 1}", b": 7}"),
        lambda content: bytes(range(256)),
    ],
    ids=["empty", "truncated", "edited", "binary"],
)
def test_a_damaged_entry_is_a_miss_and_is_replaced(ask, folder, damage):
    ask()
    (entry,) = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert [ask(), ask()] == [2, 2]


def test_an_entry_under_another_entrys_name_is_a_miss(ask, folder):
    ask("one")
    (first,) = folder.iterdir()
    ask("other")
    (second,) = set(folder.iterdir()) - {first}
    second.write_bytes(first.read_bytes())
    assert ask("other") == 3


def test_a_folder_in_place_of_an_entry(ask, folder):
    ask()
    (entry,) = folder.iterdir()
    entry.unlink()
    entry.mkdir()
    assert [ask(), ask()] == [2, 3] and list(folder.iterdir()) == [entry]


def test_a_file_in_place_of_the_folder_is_left_alone(ask, folder):
    folder.write_text("mine")
    assert [ask(), ask()] == [1, 2] and folder.read_text() == "mine"


def failing_with(number):
    def fail(*arguments, **keywords):
        raise OSError(number, os.strerror(number))

    return fail


def test_a_read_only_cache_is_still_read(ask, monkeypatch, capsys):
    """Permissions would not bind a test that runs as root."""
    ask("old")
    for name in ("os.utime", "os.replace", "pathlib.Path.write_bytes", "pathlib.Path.unlink"):
        monkeypatch.setattr(name, failing_with(errno.EROFS))
    assert [ask("old"), ask("new"), ask("new")] == [1, 2, 3] and capsys.readouterr() == ("", "")


def test_a_full_disk_leaves_nothing_behind(ask, folder, monkeypatch):
    def write_a_little(path, content):
        path.write_text("half")
        failing_with(errno.ENOSPC)()

    monkeypatch.setattr(Path, "write_bytes", write_a_little)
    assert [ask(), ask()] == [1, 2] and not list(folder.iterdir())


def test_the_usual_place_is_the_users_cache_folder(monkeypatch):
    monkeypatch.delenv("QUANTILE_VERIFY_CACHE_DIR")
    assert proof_cache.folder().is_relative_to(platformdirs.user_cache_path() / "quantile-verify")


@pytest.mark.skipif(sys.platform == "win32", reason="takes away the password database")
def test_a_user_with_no_home_has_no_cache(ask, monkeypatch, tmp_path):
    def nobody(number):
        raise KeyError(number)

    for name in ("QUANTILE_VERIFY_CACHE_DIR", "HOME", "XDG_CACHE_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("pwd.getpwuid", nobody)
    monkeypatch.chdir(tmp_path)
    assert [ask(), ask()] == [1, 2] and not list(tmp_path.iterdir())


def test_both_variables_are_read_at_each_use(ask, folder, monkeypatch, tmp_path):
    assert ask() == 1
    monkeypatch.setenv("QUANTILE_VERIFY_NO_CACHE", "1")
    assert [ask(), ask("other")] == [2, 3] and len(list(folder.iterdir())) == 1
    monkeypatch.setenv("QUANTILE_VERIFY_NO_CACHE", "0")
    assert ask() == 1
    monkeypatch.setenv("QUANTILE_VERIFY_CACHE_DIR", str(tmp_path / "elsewhere"))
    assert ask() == 4


@pytest.mark.slow
def test_workers_that_are_already_running_follow_the_switch(ask):
    ask()
    with Runner(2) as runner:
        assert runner.map(proof_cache.has, ["lemma"] * 2, "asking") == [True, True]
        with proof_cache.turned_off():
            assert runner.map(proof_cache.has, ["lemma"] * 2, "asking") == [False, False]


def test_the_least_recently_used_entries_go_and_no_other_file(ask, folder, monkeypatch):
    Store(folder, "code").save("a sweep", 1)
    for name in ("notes.txt", "mine.proof", f"{'a' * 64}.proof.bak"):
        (folder / name).touch()
    others = set(folder.iterdir())
    Entries(folder, "an earlier release", ".proof").save("stale", 1)
    (folder / f"{'a' * 64}.proof.{'0' * 16}.partial").touch()
    assert [ask("used again"), ask("not used again")] == [1, 2]
    for path in folder.iterdir():
        os.utime(path, (time.time() - 1000,) * 2)
    assert ask("used again") == 1
    monkeypatch.setattr(proof_cache, "MOST_ENTRIES", 1)
    monkeypatch.setattr(proof_cache, "_writes", count())
    assert [ask("new"), ask("used again")] == [3, 1]
    assert others <= set(folder.iterdir()) and len(set(folder.iterdir()) - others) == 2
