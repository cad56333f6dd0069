"""A law's own values are right or undecided, and a case's sides are printed so that they can be told apart."""

import json
import math
from decimal import Decimal

import mpmath as mp
import numpy as np
import pytest
from flint import arb
from scipy import optimize, stats

import verify
from bounds.balls import accuracy
from bounds.formulas.reference.derivatives import slope
from bounds.formulas.reference.float_intervals import spans
from bounds.laws import distribution, spec
from bounds.laws.hazard import chebyshev
from bounds.laws.hazard.sampling import HazardSampler
from bounds.laws.numeric import typed_hazard
from reports.wording.sides import comparison, disagreement, side_text
from verify.checking import recording

PI = "4*atan(1)"
HISTOGRAM_EDGES = [0, 1, 1.01, 2]


def case_of(statement, dist, where=None, laws="continuous", estimator=None, **point):
    options = {key: value for key, value in {"where": where, "estimator": estimator}.items() if value}
    (case,) = verify.check(verify.claim_from(statement, laws=laws, **options), dist=dist, trials=0, **point).cases
    return case


@pytest.fixture
def typed_only(monkeypatch):
    """A typed hazard as floats know it, without the seconds that SymPy spends on its antiderivative."""
    monkeypatch.setattr(spec, "from_hazard", typed_hazard.TypedHazardLaw)
    return lambda formula: spec._read.__wrapped__(f"hazard({formula})")


def least_of(law):
    with accuracy():
        return arb((law.anywhere() if hasattr(law, "anywhere") else law).least_hazard(certified=False))


def least_beta_hazard(a, b):
    law = stats.beta(a, b)
    options = {"xatol": 1e-13}
    return optimize.minimize_scalar(lambda x: law.pdf(x) / law.sf(x), bounds=(1e-9, 0.5), options=options).fun


def test_L_of_a_beta_law_is_its_interior_minimum():
    case = case_of("L <= 1.1", "beta(1/2,1/2)")
    assert case.outcome == "holds" and case.value == pytest.approx(least_beta_hazard(0.5, 0.5), rel=1e-7)


def test_a_bound_may_divide_by_an_L_that_only_floats_give():
    case = case_of("E(S(k)) <= 1/(k*L)", "bathtub(1,1)", n=3, k=1)
    assert (case.outcome, case.evidence) == ("holds", "numeric")
    assert case.bound == pytest.approx(4 ** (1 / 3) / 3, rel=1e-7)


def test_L_finds_a_narrow_dip():
    case = case_of("L <= 1.01", "hazard(2 - exp(-1e8*(x-7)**2))")
    assert case.outcome == "holds" and case.value == pytest.approx(1, rel=1e-8)


@pytest.mark.parametrize(
    "dist, least",
    [
        ("beta(0.9,3)", least_beta_hazard(0.9, 3)),
        ("shifted(bathtub(1,1),3)", 3 / 4 ** (1 / 3)),
        ("bathtub(1e-12,1e12)", 3e-4 / 4 ** (1 / 3)),
        ("bathtub(1e6,1e-12)", 3 / 4 ** (1 / 3)),
        ("steps(2,1000,1)", 1),
        ("gamma(1/2,3)", 3),
        ("lognormal(0,0.001)", 0),
        ("weibull(0.999,2)", 0),
        (stats.beta(0.5, 0.5), least_beta_hazard(0.5, 0.5)),
        (stats.uniform(0.1, 0.2), 5),
        (stats.expon(loc=0.1, scale=0.3), 1 / 0.3),
        (stats.rv_histogram(([1, 0.1, 1], HISTOGRAM_EDGES), density=True)(), 0.1 / 0.991),
    ],
)
def test_L_in_floats_is_sharp_and_holds_the_infimum(dist, least):
    ball = least_of(distribution(dist))
    assert ball.overlaps(least * arb(1, 1e-12)) and ball.rad() <= 1e-6 * least


@pytest.mark.parametrize("dist, least", [(stats.gamma(0.5), 1), (stats.weibull_min(0.99), 0), (stats.lomax(3), 0)])
def test_a_hazard_that_is_still_falling_gives_only_a_ceiling_for_L(dist, least):
    assert least_of(distribution(dist)).contains(least)
    assert case_of("L >= 1e-60", dist).outcome == "undecided"


@pytest.mark.parametrize(
    "formula, least, width",
    [
        (f"2 - exp(-1e40*(x - {PI})**2)", 1, 1e-9),
        (f"1 if abs(x - {PI}) < 1e-30 else 2", 1, 1e-9),
        ("2 - exp(-(1e360*(x - 1e-350))**2)", 1, 1e-9),
        ("3 if x < 1 else x", 1, 1e-9),
        ("(0 if x == 7 else 1) + abs(x - 3)", 1, 1e-9),
        ("1 + x**x", 1 + math.exp(-1 / math.e), 1e-9),
        ("1/(1 + x)", 0, 0),
        (f"1 + abs(x - {PI})**0.1", 1, 1e-3),
        ("1 + 1/log(log(20 + x))", 1, 0.1),
    ],
)
def test_L_of_a_typed_hazard_holds_its_infimum(typed_only, formula, least, width):
    ball = least_of(typed_only(formula))
    assert ball.contains(least) and ball.rad() <= width


@pytest.mark.slow
@pytest.mark.parametrize(
    "formula, rises, falls",
    [
        (f"2 + x - exp(-1e40*(x - {PI})**2)", False, False),
        ("11 + x - 10*tanh(100*(x - 1e5))", False, False),
        ("2 - exp(-(x - 1e350)**2)", False, False),
        ("1 + 1/(1 + x) - exp(-1e8*(x - 7)**2)", False, False),
        ("1 + x + tanh(1e8*(x - 7))", True, False),
        ("2 - tanh(1e8*(x - 7))", False, True),
        ("0 if x == 7 else 1", True, True),
    ],
)
def test_a_narrow_dip_puts_a_hazard_outside_both_monotone_classes(typed_only, formula, rises, falls):
    law = typed_only(formula)
    assert (law.assumptions.monotone.holds, law.falling.holds) == (rises, falls)


@pytest.mark.parametrize(
    "dist",
    ["bathtub(1e-12,1e12)", "beta(0.999999999999,2)", stats.rv_histogram(([1, 0, 1], HISTOGRAM_EDGES), density=True)()],
)
def test_a_fall_with_hardly_any_mass_is_found(dist):
    assert case_of("F(1) <= 2", dist, laws="ihr").cause == "class"


@pytest.mark.parametrize(
    "formula",
    [
        "exp(x)*log(2 + x)/sqrt(x) + expm1(x) + log1p(x)",
        "2 + sin(x)*cos(2*x) + sinh(x) + cosh(x) - tanh(x) + atan(x)",
        "erf(x) + erfc(x/2) + x**x + x**3 + 2**(-x)",
        "abs(x - 1) + min(x, 1) + max(x*x, 2) + (x if x < 1 else 2*x)",
    ],
)
def test_the_span_of_a_slope_holds_the_derivative(typed_only, formula):
    tree, points = typed_only(formula).rate.tree, np.array([0.3, 1.2, 2.7])
    low, high = slope(tree, spans(tree, points - 1e-9, points + 1e-9))
    for point, least, most in zip(points.tolist(), low, high, strict=True):
        derivative = mp.diff(lambda x: eval(formula, {**vars(mp), "x": x}), point)
        assert least <= derivative <= most < least + 1e-5


@pytest.mark.parametrize(
    "statement",
    [
        "F(0) - 1/2 >= 0",
        "10**20*(F(0) - 1/2) >= 0",
        "floor(2*F(0)) >= 1",
        "mean >= 0",
        "10**20*(sd - 1) >= 0",
        "quantile(F(1)) - 1 >= 0",
        "f(0)*sqrt(2*pi) - 1 >= 0",
        "h(0) - 2*f(0) <= 0",
        "F(-40) <= 0",
    ],
)
def test_a_comparison_inside_the_error_of_floats_is_undecided(statement):
    assert case_of(statement, stats.norm()).outcome == "undecided"


@pytest.mark.parametrize("where", ["F(0) < 1/2", "F(0) >= 1/2", "mean > 0"])
def test_so_is_a_condition(where):
    assert case_of("F(1) <= 1/2", stats.norm(), where).outcome == "undecided"


@pytest.mark.parametrize(
    "statement, outcome",
    [("F(1) <= 0.841344", "violated"), ("F(1) <= 0.841345", "holds"), ("mean >= 1e-7", "violated")],
)
def test_a_comparison_outside_that_error_is_decided(statement, outcome):
    assert case_of(statement, stats.norm()).outcome == outcome


class _CancellingExponential(stats.rv_continuous):
    def _pdf(self, x):
        return np.exp(-x)

    def _cdf(self, x):
        return 1 - np.exp(-x)


@pytest.mark.parametrize(
    "term, true", [("F(1e-14)", -math.expm1(-1e-14)), ("1 - F(34)", math.exp(-34)), ("1 - F(40)", math.exp(-40))]
)
def test_a_tail_that_scipy_finds_by_subtraction_has_few_digits(term, true):
    low, high = case_of(f"{term} <= 1/2", _CancellingExponential(a=0)()).value_interval
    assert low <= true <= high


def test_a_tail_that_underflows_is_still_known_to_be_tiny():
    assert verify.check("lemma1", dist=stats.halfnorm(), n=2, k=1, gamma=300, trials=0).verdict == "proved"


@pytest.mark.parametrize(
    "term, true",
    [
        ("L*n*tau", 5),
        ("h_q*n", 10),
        ("Q*n", 10 * math.log(2)),
        ("Var(X(k))*2*tau", sum(1 / i**2 for i in range(5, 11))),
        ("abs(E(Q_hat) - Q)", sum(1 / i for i in range(5, 11)) - math.log(2)),
        ("P(Q_hat - Q >= 1)", float(stats.binom.sf(4, 10, 0.5 / math.e))),
    ],
)
def test_the_built_in_quantities_carry_their_errors_too(term, true):
    statement = f"10**20*({term} - {true!r}) <= 0"
    case = case_of(statement, stats.expon(), laws="assumption-1", n=10, tau=0.5)
    assert case.outcome == "undecided" and -1e13 < case.value_interval[0] < 0 < case.value_interval[1] < 1e13


@pytest.mark.parametrize(
    "term, dist",
    [("mean", stats.cauchy()), ("mean", stats.pareto(1)), ("mean", stats.levy()), ("sd", stats.t(2))],
)
def test_a_moment_that_does_not_exist_is_not_integrated(term, dist):
    assert case_of(f"{term} <= 1e9", dist).cause == "undefined"


def test_nor_is_one_that_a_far_tail_makes_infinite(typed_only):
    assert case_of("mean <= 1e9", typed_only("ceil(x) if x < 100 else 1/(2*x)")).cause == "undefined"


def test_a_moment_that_barely_exists_is_found():
    assert case_of("mean <= 7", stats.pareto(1.2)).value == pytest.approx(6, rel=1e-4)
    assert case_of("sd <= 5", stats.t(2.1)).value == pytest.approx(math.sqrt(21), rel=1e-4)


def test_a_coarse_ball_takes_its_digits_from_floats():
    """The estimate is 0.6 of the way from the second largest of five draws to the largest."""
    case = case_of("E(abs(Q_hat-Q)) <= 1", "normal(-1,2)", estimator="linear", n=5, tau=0.9)
    low, high = case.value_interval
    assert (case.outcome, case.evidence) == ("violated", "certified") and 1 < low < 1.1125 < high
    assert case.value_is_estimate and case.value == pytest.approx(1.1125, abs=1e-4)
    assert comparison(case.to_json(), "<=").startswith("1.1125")


def test_a_negative_side_is_not_printed_as_its_size(cli):
    statement = "E(quantile(F(X(1))/2)) >= -5"
    arguments = ("check", "--laws", "continuous", "--statement", statement, "--dist", "uniform(-2,3)", "--n", 1)
    assert "-0.75" in cli(*arguments, "--trials", 0).out


@pytest.mark.parametrize(
    "statement, printed",
    [
        ("mean + 1e-9 <= 1", "1.000000001 > 1"),
        ("mean - 1e-20 >= 1", "0.99999999999999999999 < 1"),
        ("mean + 1e-50 <= 1", "1 + 1e-50 > 1"),
        ("E(exp(X(n))) <= 3", "∞ > 3"),
    ],
)
def test_the_sides_of_a_violation_are_seen_to_differ(cli, statement, printed):
    point = {"n": 1} if "X" in statement else {}
    with pytest.raises(AssertionError) as raised:
        verify.assert_holds(verify.claim_from(statement), dist="exponential(1)", trials=0, **point)
    flags = [word for name, value in point.items() for word in (f"--{name}", value)]
    assert printed in str(raised.value)
    assert printed in cli("check", "--statement", statement, "--dist", "exponential(1)", "--trials", 0, *flags).out


@pytest.mark.slow
def test_a_report_shows_the_same_digits(cli, tmp_path):
    checked = cli("check", "--statement", "mean + 1e-9 <= 1", "--dist", "exponential(1)", "--trials", 0, "--json")
    (tmp_path / "results.json").write_text(checked.out)
    cli("report", "--from", tmp_path / "results.json", "--out", tmp_path / "site")
    for page in ("index", json.loads(checked.out)["claims"][0]["id"]):
        assert "1.000000001" in (tmp_path / "site" / f"{page}.html").read_text(encoding="utf-8")


def test_an_interval_is_rounded_outward():
    case = {"outcome": "holds", "value": None, "bound": 1, "value_interval": [-0.12345612, "3.0000001e-1000"]}
    low, high = map(Decimal, side_text(case, "value").strip("[]").split(", "))
    assert (low, high) == (Decimal("-0.123457"), Decimal("3.00001e-1000"))


def test_a_smooth_hazard_with_many_zeros_costs_little(typed_only):
    assert typed_only("1/(1 + x) + exp(-x**2)*sin(x)**2").rate.work < chebyshev.MOST_WORK / 4


def test_a_hazard_that_takes_too_much_work_is_refused(typed_only, monkeypatch):
    monkeypatch.setattr(typed_hazard, "MOST_WORK", 0.5)
    with pytest.raises(verify.InputError, match="too much work"):
        typed_only("1 + sin(x**20)**2")


@pytest.mark.parametrize(
    "formula, least",
    [
        ("2+sin(log(x))", 1),
        ("2+cos(log(x))", 1),
        ("5+sin(log(x))", 4),
        ("1000+sin(log(x))", 999),
        ("3+x+sin(log(x))", 2),
        ("x*(2+sin(log(x)))", 0),
        ("0 if x<1 else 1", 1),
        ("0 if x<1 else x", 1),
        ("floor(x)", 1),
        ("0 if x<1 else 1+(x-3)**2", 1),
        ("0 if x<1 else 2 if x<2 else 0 if x<3 else 1", 0),
    ],
)
def test_L_of_a_hazard_that_oscillates_at_0_or_starts_late(typed_only, formula, least):
    enclosure = least_of(typed_only(formula))
    assert enclosure.contains(least) and enclosure.rad() < 1e-6


def test_a_hazard_without_a_limit_at_0_has_no_value_there():
    assert case_of("h(0) <= 2", "hazard(2+sin(log(x)))").outcome == "undecided"


@pytest.mark.parametrize("dist", ["hazard(0 if x<1 else 1)", "hazard(0 if x<2 else x/2)", "shifted(exponential(1),1)"])
def test_L_leaves_out_what_lies_before_the_support(dist):
    assert case_of("L >= 1", dist).outcome == "holds"
    assert case_of("L <= 1/2", dist).outcome == "violated"
    assert not distribution(dist).assumptions.floor.holds


def test_L_leaves_out_the_empty_first_bin_of_a_histogram():
    law = stats.rv_histogram(([0, 1], [0, 1, 2]), density=False)()
    assert case_of("L >= 1/2", law).value == pytest.approx(1)


@pytest.mark.parametrize("scale", ["1e10", "1e200"])
def test_a_huge_power_in_the_survival_function_is_not_written_out(scale):
    case = case_of("F(1) <= 1/2", f"hazard(1+x/(1+x**2/{scale}))")
    assert case.outcome == "violated" and case.value == pytest.approx(-math.expm1(-1.5), rel=1e-8)


def test_an_oscillation_at_0_is_not_taken_for_a_pole():
    assert chebyshev.ChebyshevTable(HazardSampler(lambda x: 2 + np.sin(1 / x))).totals[1] < 1e-300
    assert chebyshev.ChebyshevTable(HazardSampler(lambda x: 1e-60 / x)).totals[1] == math.inf


@pytest.mark.parametrize("mass", [1e-3, 1e-5, 1e-6, 1e-9, 1e-12, 1e-14, 1e-18])
@pytest.mark.parametrize("term", ["mean", "E(X(1))"])
def test_mass_beyond_a_wide_gap_is_not_lost(term, mass):
    law = stats.rv_histogram(([1, 0, mass], [0, 1, 10 / mass, 20 / mass]), density=False)()
    case = case_of(f"{term} <= 1", law, **({} if term == "mean" else {"n": 1}))
    assert case.outcome in ("violated", "undecided")
    if case.outcome == "violated":
        assert case.value == pytest.approx(15.5 / (1 + mass), rel=0.02)


def test_rounding_in_a_tail_is_not_a_gap():
    assert not distribution(stats.mielke(10.4, 4.6)).knots.size


@pytest.mark.parametrize(
    "law, rises", [(stats.lognorm(0.01), False), (stats.t(1e4), False), (stats.expon(), True), (stats.logistic(), True)]
)
def test_a_hazard_that_falls_only_after_the_tail_underflows(law, rises):
    assert distribution(law).anywhere().assumptions.monotone.holds == rises


def test_a_figure_lies_within_its_interval():
    side = recording._recorded_side(arb(15.5, 0.055), 9)
    assert side.interval[0] <= side.figure <= side.interval[1]


def test_a_disagreement_shows_enough_digits():
    simulated = {"low": 1.00000002, "high": 1.00000004, "approximate": True}
    text = disagreement({"outcome": "holds", "value": 1.0}, "value", simulated)
    assert text == "computed 1, simulated [1.00000002, 1.00000004] approx."
