"""Claim files: their encodings, and what a malformed one is told."""

from pathlib import Path

import pytest

import verify

EXAMPLES = Path(__file__).parents[4] / "examples" / "claims.toml"
GOOD = '[[claim]]\nid = "café"\ntail = "order-right"\nradius = "2*gamma/L"\nbound = "exp(-gamma)"\n'


@pytest.mark.slow
def test_the_examples_are_one_true_and_one_false(cli):
    outcome = cli("check", EXAMPLES, "--json", "--trials", 0)
    assert outcome.status == 1 and [claim["verdict"] for claim in outcome.json["claims"]] == ["proved", "refuted"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_from_windows_editors(tmp_path, encoding):
    path = tmp_path / "claims.toml"
    path.write_bytes(GOOD.replace("\n", "\r\n").encode(encoding))
    assert verify.load_claims(path) == [verify.tail_claim("order-right", "2*gamma/L", "exp(-gamma)", id="café")]


@pytest.mark.parametrize(
    "old, new, expected",
    [
        ("radius =", "radios =", "claim 'café': unknown key 'radios': did you mean 'radius'"),
        ('bound = "exp(-gamma)"', "", "claim 'café', key 'bound' is missing"),
        ("order-right", "order-rite", "key 'tail': unknown tail"),
        ("2*gamma/L", "2*gama/L", "key 'radius': unknown symbol 'gama'"),
        ("2*gamma/L", "open('x')", "unknown function 'open'"),
        ("2*gamma/L", "9**9**9", "too large"),
        ('"exp(-gamma)"', "[1]", "key 'bound': give text"),
        ('"exp(-gamma)"', '"1"\nwhere = "k"', "key 'where'"),
        ('"exp(-gamma)"', "exp(-gamma)", "line 5"),
        ("[[claim]]", "[claim]", "[[claim]]"),
        (GOOD, GOOD * 2, "its own id"),
        (GOOD, "", "[[claim]]"),
    ],
)
def test_a_malformed_file_names_the_cause(refused, tmp_path, old, new, expected):
    path = tmp_path / "claims.toml"
    path.write_text(GOOD.replace(old, new), encoding="utf-8")
    assert expected in refused("check", path)
