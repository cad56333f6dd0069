"""What a reader sees: the order of the sections, the width, the words and the reprs."""

import copy
import io
import json
import pickle
import re
import subprocess
import sys
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import verify
from reports.wording.wrapping import columns, wrap
from verify.cli.views.claims import show_results
from verify.library.errata import ERRATA

ROOT = Path(__file__).parents[4]
ONE_CASE = ("lemma1", "--dist=absgauss(3.5,2)", "--n=100", "--k=20", "--gamma=3", "--trials=100")
ARMS = ("--arms=15*absgauss(0,2)", "--arms=5*absgauss(3.5,2)", "--arms=5*exponential(1/4)", "--m=5", "--tau=0.5")
LONG_NAME = "steps(1.0123456789,0.1123456789,2.0123456789,1.1123456789,3.0123456789,2.1123456789,4.0123456789)"
OF_THE_EXPONENTIAL = ("--dist=exponential(1)", "--trials=0")

COMMANDS = {
    "one case": ONE_CASE,
    "a sweep": ("lemma1", *OF_THE_EXPONENTIAL),
    "inapplicable": ("lemma1", "--dist=weibull(0.5,1)", "--n=10", "--k=2", "--gamma=1", "--gamma=2"),
    "refuted": ("theorem3", "--dist=absgauss(9,1)", "--n=6", "--k=6", "--lambda=10", "--trials=0"),
    "vacuous bandit": ("theorem4", *ARMS, "--budget=4000", "--trials=0"),
    "finite spaces": ("theorem5", "--space=1", "--space=2"),
    "a long formula": ("howard-ramdas", *OF_THE_EXPONENTIAL, "--n=100", "--tau=0.5", "--epsilon=1"),
    "a long name": ("lemma1", f"--dist={LONG_NAME}", "--n=10", "--k=2", "--gamma=1", "--trials=0"),
    "undecided": ("check", "--statement=mean == 2", "--dist=gamma(2,1)", "--laws=ihr", "--trials=0"),
    "a file": ("check", ROOT / "examples/claims.toml", *OF_THE_EXPONENTIAL, "--n=10", "--k=2"),
    "a search": ("search", "theorem3", "--part=left"),
}
OTHER_COMMANDS = [
    ("list", "--all"),
    ("constants", "--symbolic"),
    ("constants", "--dist=absgauss(0,2)", "--n=100", "--k=20", "--digits=200", "--symbolic"),
    pytest.param(("errata",), marks=pytest.mark.slow),
    pytest.param(("errata", *ERRATA), marks=pytest.mark.slow),
]


def printed(arguments, encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, newline="")
    with redirect_stdout(stream):
        assert verify.cli.run([str(argument) for argument in arguments]) in (0, 1, 3)
    return stream.buffer.getvalue().decode(encoding)


def assert_reads_well(shown):
    lines = re.sub("[\u0302\u0303]", "", shown).splitlines()  # a hat or a tilde on a letter takes no column
    assert [line for line in lines if len(line) > 80 and not line.startswith("replay: ")] == []
    assert [line for line in lines if line != line.rstrip()] == []
    assert lines and "subject" not in shown.lower()


def assert_in_order(shown, *pieces):
    places = [shown.index(piece) for piece in pieces]
    assert places == sorted(places)


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["utf-8", "ascii"])
@pytest.mark.parametrize("name", COMMANDS)
def test_a_claim_fits_80_columns(name, encoding):
    shown = printed([*COMMANDS[name], "--jobs=1"], encoding)
    assert_reads_well(shown)
    assert re.search(r"^verdict: [a-z]+", shown, re.MULTILINE)


@pytest.mark.parametrize("encoding", ["utf-8", "ascii"])
@pytest.mark.parametrize("arguments", OTHER_COMMANDS, ids=lambda arguments: " ".join(arguments[:2]))
def test_the_lists_fit_80_columns(arguments, encoding):
    assert_reads_well(printed(arguments, encoding))


@pytest.mark.slow
def test_the_overview_of_several_claims_fits_and_explains_its_words(capsys):
    results = [
        verify.check("corollary1-every-epsilon", dist="exponential(1)", n=100, tau=0.5, trials=0),
        verify.check("theorem3", dist="absgauss(9,1)", n=6, k=6, lam=10, trials=0),
        verify.check("lemma2", dist="exponential(1)", n=10, trials=0),
        verify.check("theorem7", space=1),
    ]
    show_results(results)
    shown = capsys.readouterr().out
    assert_reads_well(shown)
    assert_in_order(shown, "\nrefuted: ", "rests on a broken step: ", "median looseness", "\nradius: ", "\nreplay: ")


@pytest.mark.slow
def test_the_statement_comes_first_then_the_verdict_then_the_cases(cli):
    assert_in_order(
        cli(*ONE_CASE, "--jobs=1").out,
        "P(X(k) - E(X(k)) >= sqrt(2*v_r*gamma) + c_r*gamma) <= exp(-gamma)",
        "a non-decreasing hazard",
        "k < n",
        "the k-th largest of n",
        "2/(k*L**2)",
        "\nverdict: proved",
        "textbook rules",
        "paper's proof:",
        "1 on 1 distribution",
        "1 certified",
        "agrees in 1 of 1",
        "holds (certified): tail, absgauss(3.5,2), n=100 k=20 gamma=3",
    )


@pytest.mark.slow
def test_a_sweep_shows_its_tightest_case(cli):
    arguments = (*COMMANDS["a sweep"], "--jobs=1")
    tightest = max(cli(*arguments, "--json").cases, key=lambda case: float(case["value"]) / float(case["bound"]))
    shown = cli(*arguments).out.partition("The tightest cases")[2]
    assert " ".join(f"{name}={value}" for name, value in tightest["params"].items()) in shown


@pytest.mark.slow
@pytest.mark.parametrize("name, words", [("vacuous bandit", "1 environment"), ("finite spaces", "2 finite spaces")])
def test_what_a_claim_ranges_over_has_its_usual_name(cli, name, words):
    assert words in cli(*COMMANDS[name], "--jobs=1").out


@pytest.mark.slow
def test_a_replay_command_stays_on_one_line(cli):
    arguments = (*COMMANDS["refuted"], "--jobs=1")
    replay = next(case["replay"] for case in cli(*arguments, "--json").cases if "replay" in case)
    assert len(replay) > 80 and f"replay: {replay}" in cli(*arguments).out.splitlines()


@pytest.mark.slow
def test_long_names_and_numbers_lose_nothing(cli):
    assert LONG_NAME in re.sub(r"\n +", "", cli(*COMMANDS["a long name"], "--jobs=1").out)
    shown = cli("constants", "--dist=exponential(1)", "--n=10", "--tau=0.5", "--digits=200").out
    assert str(sp.log(2).evalf(220))[:195] in re.sub(r"\\\n +", "", shown)


def test_a_record_from_before_the_text_is_shown_in_latex(capsys):
    result = verify.check("theorem7", space=1)
    statement = copy.deepcopy(result.statement)
    del statement["notation"], statement["parts"][0]["text"]
    show_results([replace(result, statement=statement)])
    assert r"(in LaTeX) \mathbb{E}[f(X) g(X)]" in capsys.readouterr().out


@pytest.mark.slow
def test_one_claim_is_printed_without_the_libraries_for_tables_and_pages():
    script = "import sys, verify.cli.views.claims; print({'rich', 'latex2mathml', 'jinja2'} & sys.modules.keys())"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True).stdout == "set()\n"


@given(
    st.lists(
        st.sampled_from(["word", "f(a,b)", "x**2", "+", "<=", "(", ")", ";", "漢字", "1" * 90]), min_size=1, max_size=60
    ),
    st.integers(30, 80),
)
def test_wrapping_loses_nothing_and_fits(words, width):
    lines = wrap(" ".join(words), "> ", "  ", width)
    assert max(map(columns, lines)) <= width
    assert "".join(line[2:].removesuffix("\\") for line in lines).replace(" ", "") == "".join(words)


def test_a_line_breaks_at_the_relation_and_not_in_a_number():
    assert wrap("P(Q_hat - Q >= x) <= exp(-n*x**2/(2*(1 + x)))", width=36) == [
        "P(Q_hat - Q >= x)",
        "<= exp(-n*x**2/(2*(1 + x)))",
    ]
    assert wrap("at 1.23456789012345678901e-300", width=28) == ["at", "1.23456789012345678901e-300"]


def test_each_constant_has_its_value_its_name_and_its_formula(cli):
    shown = " ".join(cli("constants", "--dist=exponential(1/4)", "--n=100", "--k=20").out.split())
    assert f"v_r {2 / (20 * 0.25**2)} the variance factor of the right tail: 2/(k*L**2)" in shown
    for formula in ("2*(n - k + 1)/((k - 1)**2*L**2)", "4*(1 + tau)/(1 - tau)", "4/3*(2*L + b*(1 - tau)*L**2)"):
        assert formula in shown


def test_each_erratum_has_a_summary_of_one_line():
    assert all(0 < len(erratum.summary) <= 74 for erratum in ERRATA.values())


TWO_ARMS = {"arms": ["exponential(1)", "exponential(4)"], "m": 1, "tau": 0.5}
RECORDS = {
    "constants": (lambda: verify.constants("exponential(1/4)", n=100, k=20), "v_r = 1.6"),
    "formulas": (lambda: verify.constants(symbolic=True), ".formulas"),
    "erratum": (lambda: verify.errata("theorem8-factor")[0], "drops a factor 2"),
    "tighten": (
        lambda: verify.tighten(verify.claim_from("mean <= c/L", constant="c", laws=["exponential(1)"]), trials=0),
        "refuted at 0.9",
    ),
    "bandit": (lambda: verify.bandit(**TWO_ARMS, budget=100, runs=20), "q-sar at a budget of 100"),
    "plan": (lambda: verify.plan(**TWO_ARMS, delta=0.1, runs=100), "(guarantee)"),
    "compare": (lambda: verify.compare(dist="exponential(1)")[0], "paper (Theorem 2): "),
    "proof": (lambda: verify.prove("proposition2"), "part spacing: derived"),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", RECORDS)
def test_a_record_has_a_short_repr_and_is_still_a_dict(name):
    make, finding = RECORDS[name]
    record = make()
    assert_reads_well(repr([record, record]))
    assert finding in repr(record) and len(repr(record).splitlines()) <= 20
    assert record == dict(record) == copy.deepcopy(record) == pickle.loads(pickle.dumps(record))
    assert json.dumps(record) == json.dumps(dict(record))


@pytest.mark.slow
def test_the_repr_of_a_result_says_what_was_found():
    result = verify.check("theorem3", dist="absgauss(9,1)", n=6, k=6, lam=10, trials=0)
    assert_reads_well(f"{result!r}\n{result.cases!r}")
    assert_in_order(repr(result), "theorem3: refuted", "S(k - 1)**2", "absgauss(9,1)", "37.3557 > 33.4844", ".cases")
    assert_in_order(repr(result.violations[0]), "violated (certified)", "37.3557", "33.4844", ".replay")
    assert "needs k < n" in repr(replace(result, cases=result.cases[:1]))


def test_a_result_can_be_printed_where_there_is_only_ascii():
    result = verify.check("theorem7", space=1)
    stream = io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True)
    with redirect_stdout(stream):
        print(result)
    assert re.search(rb"\d <= -?\d", stream.buffer.getvalue())


def test_a_part_that_is_known_to_be_false_is_not_just_called_supported(cli):
    point = {"dist": "exponential(1)", "n": 6, "k": 3, "lam": 1}
    flags = ["--dist", "exponential(1)", "--n", 6, "--k", 3, "--lambda", 1]
    assert "Part left is false in other cases" in cli("theorem3", "--part", "left", *flags).out
    assert "theorem3-left" in repr(verify.check("theorem3", part="left", **point))
    assert "is false" not in cli("theorem3", "--part", "right", *flags).out
    original = verify.get_claim("theorem3")
    mended = replace(original, parts=(replace(original.parts[1], right=100 * original.parts[1].right),))
    assert "is false" not in repr(verify.check(mended, **point))
