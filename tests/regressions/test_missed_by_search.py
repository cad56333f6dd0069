"""False claims that only a law close to a few points breaks, and equalities in `where` that have no closed form."""

import math
from itertools import pairwise

import mpmath
import pytest
from scipy import stats

import verify
from tests.support.known_claims import reproduces

MEDIAN_OF_A_SAMPLE = "E(X(k)) <= max(mean, quantile(1/2)) + {}*sd"
ODD_SAMPLE = "n == 2*k - 1"


class Steps:
    """A `steps` law from its name, perhaps shifted. Its means are integrals of its quantile function, in mpmath."""

    def __init__(self, name):
        self.shift = 0
        if name.startswith("shifted("):
            name, _, shift = name.removeprefix("shifted(").removesuffix(")").rpartition(",")
            self.shift = mpmath.mpf(shift)
        numbers = [mpmath.mpf(text) for text in name.removeprefix("steps(").removesuffix(")").split(",")]
        self.heights, self.knots, self.levels = numbers[::2], [0, *numbers[1::2]], [0]
        for height, (start, end) in zip(self.heights, pairwise(self.knots), strict=False):
            self.levels.append(self.levels[-1] + height * (end - start))
        self.mean = self.expected(lambda x: x)
        self.sd = mpmath.sqrt(self.expected(lambda x: (x - self.mean) ** 2))

    def at(self, y):
        piece = max(index for index, level in enumerate(self.levels) if level <= y)
        return self.shift + self.knots[piece] + (y - self.levels[piece]) / self.heights[piece]

    def quantile(self, p):
        return self.at(-mpmath.log1p(-p))

    def expected(self, function, n=1, k=1):
        """Over y = -log S at the k-th largest of n."""
        log_beta, mode, spread = mpmath.log(mpmath.beta(k, n - k + 1)), math.log((n + 1) / k), k**-0.5

        def integrand(y):
            return function(self.at(y)) * mpmath.exp(-k * y + (n - k) * mpmath.log(-mpmath.expm1(-y)) - log_beta)

        near = [mode + spread * step for step in (-8, -3, 0, 3, 8) if mode + spread * step > 0]
        return mpmath.quad(integrand, sorted([*self.levels, *near, mpmath.inf]))


def witness_of(statement, seed, laws="continuous", **keys):
    result = verify.search(verify.claim_from(statement, laws=laws, **keys), seed=seed)
    assert result.verdict == "refuted" and result.exit_status() == 1
    assert reproduces(result.violations[0])
    return result.violations[0]


def excess_of_the_median_in_sd(dist, params):
    with mpmath.workdps(30):
        law = Steps(dist)
        expected = law.expected(lambda x: x, params["n"], params["k"])
        return (expected - max(law.mean, law.quantile(0.5))) / law.sd


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 2])
def test_a_shift_does_not_hide_a_counterexample(seed):
    case = witness_of(MEDIAN_OF_A_SAMPLE.format(0.3), seed, where=ODD_SAMPLE)
    assert excess_of_the_median_in_sd(case.dist, case.params) > 0.3


@pytest.mark.slow
def test_tighten_reaches_a_constant_that_three_points_and_a_large_sample_force():
    known = "steps(1000,0.000683,1e-9,1,1000,1.0000102,1e-9,2,1000)"
    assert excess_of_the_median_in_sd(known, {"n": 100_001, "k": 50_001}) > 0.48
    claim = verify.claim_from(MEDIAN_OF_A_SAMPLE.format("c"), where=ODD_SAMPLE, laws="continuous", constant="c")
    result = verify.tighten(claim)
    assert excess_of_the_median_in_sd(result.witness["dist"], result.witness["params"]) > result.refuted_at > 0.48
    assert result.proved is False


@pytest.mark.slow
def test_three_points_break_a_bound_by_the_quartiles():
    law = Steps(witness_of("mean <= (quantile(1/4) + quantile(3/4))/2 + 0.7*sd", 0).dist)
    assert law.mean > (law.quantile(0.25) + law.quantile(0.75)) / 2 + 0.7 * law.sd


@pytest.mark.slow
def test_the_true_bound_by_the_quartiles_stands():
    """By Cauchy and Schwarz, the best constant is the root of 1/2."""
    claim = verify.claim_from("mean <= (quantile(1/4) + quantile(3/4))/2 + sd/sqrt(2)", laws="continuous")
    assert verify.search(claim).verdict == "supported"


@pytest.mark.slow
def test_a_list_of_laws_can_hold_laws_close_to_two_points():
    law = Steps(witness_of("quantile(0.9) <= mean + 2.99*sd", 0, laws=["steps(*,*,*,*,*)"]).dist)
    assert law.quantile(0.9) > law.mean + 2.99 * law.sd


def test_an_equality_is_solved_for_a_parameter_inside_a_chance():
    claim = verify.claim_from("gamma*mean <= 0", where="P(X(1) > gamma) == 0.5", laws="continuous")
    result = verify.check(claim, n=3)
    case = next(case for case in result.violations if case.dist == "exponential(1)")
    assert result.verdict == "refuted" and case.evidence == "certified" and reproduces(case)
    assert case.params["gamma"] == pytest.approx(-math.log(1 - 2 ** (-1 / 3)), rel=1e-12)


@pytest.mark.parametrize(
    "where, dist, shape, roots",
    [
        ("P(S(k) >= x) == 0.05", "exponential(1)", {"n": 10, "k": 2}, [math.log(20) / 2]),
        ("P(X(1) > x*X(2)) == 0.5 and x > 0", "exponential(1)", {"n": 2}, [3]),
        ("P(X(1) <= x) == 0.01", "normal(0,1)", {"n": 1}, [stats.norm.ppf(0.01)]),
        ("E(max(X(1) - x, 0)) == 0.1", "exponential(1)", {"n": 1}, [math.log(10)]),
        ("E(exp(x*X(1))) == 3", "exponential(1)", {"n": 1}, [2 / 3]),
        ("h(x) == 2", "gompertz(1,1)", {}, [math.log(2)]),
        ("quantile(x) == mean and 0 < x < 1", "exponential(1)", {}, [1 - 1 / math.e]),
        ("f(x) == exp(-2)/sqrt(2*pi)", "normal(100,1)", {}, [98, 102]),
        ("f(x) == exp(-2)/sqrt(2*pi) and x > 100", "normal(100,1)", {}, [102]),
    ],
)
def test_roots_of_other_terms(where, dist, shape, roots):
    claim = verify.claim_from("x > 1000", where=where, free={"x": "x > -1000"}, laws="continuous")
    result = verify.check(claim, dist=dist, trials=0, **shape)
    assert result.verdict == "refuted"
    assert sorted(case.value for case in result.violations) == pytest.approx(roots, rel=1e-9)


@pytest.mark.parametrize(
    "where, dist",
    [
        ("h(gamma) == 2", "steps(1,1,3)"),
        ("h(gamma) == 1 + 1e-12", "steps(1,1,1.000000000002)"),
        ("P(max(X(1), 1) > gamma) == 0.5 and n == 1", "exponential(1)"),
    ],
)
def test_a_jump_across_the_level_is_no_solution(where, dist):
    result = verify.check(verify.claim_from("gamma < -mean", where=where, laws="continuous"), dist=dist, trials=0)
    assert result.verdict == "undecided" and not result.violations


@pytest.mark.parametrize(
    "where, options, verdict",
    [
        ("E(X(1)) > 100", {"dist": "exponential(1)"}, "undecided"),  # it has points, at n above exp(99)
        ("sin(gamma) == 0.5 and gamma > 100 + n", {"dist": "exponential(1)", "n": 1}, "undecided"),
        ("mean > 1e9", {"n": 2}, "undecided"),  # the class has such laws, and the catalogue has none
        ("mean > 1", {"dist": "exponential(1)"}, "inapplicable"),
        ("mean > 2*n", {"dist": "exponential(1)"}, "inapplicable"),
        ("sd > n", {"dist": "cauchy(0,1)"}, "inapplicable"),
        ("P(X(1) > gamma) == 2", {"dist": "exponential(1)", "n": 2}, "inapplicable"),
        ("P(X(1) > gamma) == 0.5", {"dist": "normal(-9,1)", "n": 3}, "inapplicable"),  # gamma would be negative
        ("F(gamma) == 0.5 and gamma > 100", {"dist": "exponential(1)"}, "inapplicable"),
    ],
)
def test_only_a_region_that_is_shown_to_be_empty_is_inapplicable(where, options, verdict):
    claim = verify.claim_from("E(X(1)) <= 0", where=where, laws="continuous")
    assert verify.check(claim, trials=0, **options).verdict == verdict


@pytest.mark.parametrize("run", [verify.search, lambda claim: verify.check(claim, dist="exponential(1)")])
def test_a_whole_sum_is_met_by_parts_that_are_not_whole(run):
    """It holds wherever a and d are whole."""
    free = {"a": "0 < a < 4", "d": "0 < d < 4"}
    result = run(verify.claim_from("floor(a) + floor(d) >= a + d - 1/2", where="floor(a + d) == a + d", free=free))
    a, d = (result.violations[0].params[name] for name in free)
    assert result.verdict == "refuted" and a % 1 and a + d == pytest.approx(round(a + d))


@pytest.mark.slow
@pytest.mark.parametrize("where", ["P(X(1) > gamma) == 1", "F(gamma) == 0", "max(gamma, 2) == 2"])
def test_an_equality_that_holds_on_a_stretch_is_tried_inside_it(where):
    """Each holds for all gamma from 0 to 2."""
    result = verify.audit_claim(verify.claim_from("gamma <= 1.7", where=where, laws=["uniform(2,3)"]), trials=0)
    assert result.verdict == "refuted" and 1.7 < result.violations[0].params["gamma"] <= 2


def test_a_strict_claim_is_tried_at_the_end_of_a_range():
    result = verify.check(verify.claim_from("P(S(k) > gamma) < 1"), dist="exponential(1)", n=3, k=1)
    assert result.verdict == "refuted" and [case.params["gamma"] for case in result.violations] == [0]
