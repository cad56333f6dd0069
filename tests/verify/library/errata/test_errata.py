"""Each erratum and each remark is recomputed."""

import shlex
from dataclasses import replace
from math import exp, inf, log, sqrt

import numpy as np
import pytest
from scipy import integrate, stats

import verify
from verify.library.errata import ERRATA


def test_remarks_are_not_counted_as_errata(cli):
    remarks = {entry["id"] for entry in verify.errata() if entry["kind"] == "remark"}
    hypotheses = {"theorem1-hypothesis", "proposition4-hypothesis"}
    assert remarks == {"best-everywhere", "theorem4-vacuous", "ihr-examples", *hypotheses}
    assert cli("errata", "ihr-examples", "--strict").status == 0 and cli("errata", "rank-zero", "--strict").status == 1


@pytest.mark.parametrize("name", ERRATA)
def test_each_erratum_still_reproduces(cli, name):
    (erratum,) = verify.errata(name)
    assert erratum["confirmed"], erratum
    replayed = cli(*shlex.split(erratum["replay"])[3:], "--json").json
    if "errata" in replayed:
        assert replayed["errata"][0]["confirmed"]
    else:
        assert replayed["claims"][0]["verdict"] == "refuted"


def log_mgf_of_the_least_of_six():
    """Of E X - X at λ = 10, where X is the least of six draws of |N(9, 1)|."""
    law = stats.foldnorm(9)
    grid = np.linspace(0, 16, 16001)
    density = 6 * law.pdf(grid) * law.sf(grid) ** 5
    mean = integrate.simpson(grid * density, x=grid)
    return log(integrate.simpson(np.exp(10 * (mean - grid)) * density, x=grid))


def integrands():
    """At t = 1, for Z = 1/2 - X and X exponential of rate 2."""
    mgf = integrate.quad(lambda x: exp(0.5 - x) * 2 * exp(-2 * x), 0, inf)[0]
    tilted = integrate.quad(lambda x: (0.5 - x) * exp(0.5 - x) * 2 * exp(-2 * x), 0, inf)[0]
    return tilted / mgf - log(mgf), -log(mgf)


def above(n, k, x):
    """The probability that the k-th largest of n standard exponential draws exceeds x."""
    return stats.binom.sf(k - 1, n, exp(-x))


SIDES = {  # worked out from the paper's formulas, or by SciPy
    ("quantile-rank", "as_printed"): lambda: (1, 2),
    ("theorem4-budget", "as_printed"): lambda: ((10 - 2) / 2, 8),
    ("lemma4-two-sided", "as_printed"): lambda: (exp(-50 / 24 + 1 / 2), exp(-49 / 28)),
    ("lemma4-two-sided", "as_repaired"): lambda: (exp(-50), exp(-49 / 28)),
    ("lemma4-sign", "as_printed"): lambda: (exp(-36 / 28), exp(-27)),
    ("lemma4-sign", "as_repaired"): lambda: (exp(-108), exp(-108 / 44 + 36 / 7)),
    ("lemma4-equality", "as_printed"): lambda: (exp(-1 / 6.4), exp(-5 / 48)),
    ("corollary1-range", "as_printed"): lambda: (0.25, sqrt(0.08) + 0.08),
    ("corollary1-range", "as_repaired"): lambda: (above(100, 50, log(2) + 0.25), exp(-0.0625 / 0.12)),
    ("rank-zero", "as_printed"): lambda: (0, 1),
    ("theorem4-accept", "as_printed"): lambda: (9 - 3, 4 - 2),
    ("theorem4-accept", "as_repaired"): lambda: (5 - 3, 4 - 0),
    ("theorem8-factor", "as_printed"): lambda: (2 * exp(-4999 / 64 / 21), exp(-4999 / 64 / 21)),
    ("algorithm1-ties", "as_printed"): lambda: (3, 2),
    ("herbst-integrand", "as_printed"): integrands,
    ("legendre-equality", "as_printed"): lambda: (0.625 - log(2 / (0.75 * 1.75)), (2 - sqrt(3)) / 2),
    ("order-direction", "as_printed"): lambda: (stats.beta.mean(2, 1), stats.beta.mean(1, 2)),
    ("absgauss-floor", "as_printed"): lambda: (stats.halfnorm.pdf(0, scale=2), stats.norm.pdf(0, scale=2)),
    ("absgauss-variance", "as_printed"): lambda: (stats.halfnorm.mean(scale=sqrt(2)), 1.6),
    ("table-values", "as_printed"): lambda: (4 * log(2), 2.76),
    ("smaller-tau", "as_repaired"): lambda: (16 / 0.9 * (64 * 4.4 / 0.9 + 16 * 5.6 / 3), 32 * (64 * 12 + 64 / 3)),
}


@pytest.mark.slow
def test_the_sides_agree_with_an_independent_route():
    by_id = {erratum.id: erratum for erratum in verify.errata()}
    for (name, key), expected in SIDES.items():
        formula = by_id[name][key]
        assert (formula.left.value, formula.right.value) == pytest.approx(expected(), rel=1e-5, abs=0), (name, key)
    assert by_id["theorem3-left"].as_printed.left.value == pytest.approx(log_mgf_of_the_least_of_six(), rel=1e-5)


@pytest.mark.parametrize(("key", "other"), [("as_printed", "as_repaired"), ("as_repaired", "as_printed")])
def test_an_erratum_whose_formula_comes_out_otherwise_is_not_confirmed(monkeypatch, cli, key, other):
    erratum = ERRATA["order-direction"]
    monkeypatch.setitem(ERRATA, erratum.id, replace(erratum, **{key: getattr(erratum, other)}))
    shown = cli("errata", erratum.id)
    assert shown.status == 4 and "NOT CONFIRMED" in shown.out


def test_the_terminal_shows_the_place_the_formulas_and_the_sides(cli):
    shown = " ".join(cli("errata", "order-direction").out.split())
    assert "Appendix E, Remark 5" in shown and "line 1821" in shown and "$" not in shown
    assert shown.index("E[U_(k)] ≤ E[U_(k + 1)]") < shown.index("0.666667") < shown.index("E[U_(k)] ≥ E[U_(k + 1)]")
