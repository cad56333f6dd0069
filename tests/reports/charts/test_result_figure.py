"""`--plot`, `ClaimResult.plot` and `ClaimResult.rows`."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import verify
from reports.charts import scales
from reports.charts.chart import Chart
from reports.charts.drawing import figure_of
from reports.components.case_table import ratio_of

CASE = ("--dist", "exponential(1)", "--n", 10, "--k", 3, "--gamma", 1, "--trials", 100, "--jobs", 1)


def line(axes, label):
    (found,) = [each for each in axes.lines if each.get_label() == label]
    return found.get_data()


def right_tail(gamma, n=10, k=3):
    """Lemma 1's left side for a standard exponential, by counting the draws above the threshold."""
    threshold = sum(1 / i for i in range(k, n + 1)) + np.sqrt(4 * gamma / k) + 2 * gamma / k
    return stats.binom.sf(k - 1, n, np.exp(-threshold))


def test_a_figure_holds_both_sides_in_their_own_units():
    (axes,) = verify.check("lemma1", dist="exponential(1)", n=10, k=3, gamma=1, trials=100).plot().axes
    gammas, tails = line(axes, "true probability")
    assert len(gammas) >= 60 and tails == pytest.approx(right_tail(gammas), rel=1e-4)
    assert line(axes, "bound")[1] == pytest.approx(np.exp(-gammas), rel=1e-4)
    assert axes.get_title().splitlines() == ["Lemma 1, part “tail”", "exponential(1)", "n = 10, k = 3"]


def test_the_bound_goes_on_where_the_event_is_impossible():
    result = verify.check("lemma2", dist="exponential(1)", n=100, k=20, gamma=[0.1, 300], trials=0)
    (axes,) = result.plot().axes
    assert line(axes, "bound")[0].max() >= 300 > line(axes, "true probability")[0].max()
    assert line(axes, "exactly 0")[0] == pytest.approx([300])


def test_a_result_without_a_tracer_joins_its_cases_and_says_so():
    result = verify.check("lemma1", dist="exponential(1)", n=10, k=3, gamma=[2, 1, 3], trials=0)
    (axes,) = replace(result, tracer=None).plot().axes
    assert line(axes, "true probability")[1] == pytest.approx(right_tail(np.array([1, 2, 3])))
    assert "join the cases" in axes.get_xlabel() and pickle.loads(pickle.dumps(result)) == result


def test_a_figure_of_many_curves_says_which_it_shows():
    figure = verify.check("lemma1", dist="exponential(1)", part="tail", gamma=1, trials=0).plot()
    assert len(figure.axes) == 2 and "2 of 17 curves" in figure.texts[0].get_text()


def test_a_figure_says_what_it_cannot_show():
    def footnote(claim, **options):
        return " ".join(verify.check(claim, n=5, k=2, trials=0, **options).plot().texts[0].get_text().split())

    assert "no case with two sides" in footnote("lemma1", dist="gamma(2,1)")
    assert "false in other cases" in footnote("theorem3", dist="exponential(1)", part="left", lam=0.1)


@pytest.mark.parametrize(
    "scale",
    [
        scales.linear([-3, 5]),
        *map(scales.logarithmic, ([0, 0.5], [-8, 0], [-200, 0], [-5000, 1], [-5000, -4990], [400, 400.5])),
    ],
    ids=lambda scale: f"{scale.kind} from {scale.low:.0f}",
)
def test_matplotlib_and_the_browser_place_a_point_alike(scale):
    chart, figures = Chart("", scale, scale, "x", "y"), np.linspace(scale.low, scale.high, 7)
    chart.add("exact", "", zip(figures, figures, strict=True))
    (axes,) = figure_of(chart).axes
    shares = (axes.transData - axes.transAxes).transform(axes.lines[0].get_xydata())
    assert 1000 * shares == pytest.approx(np.array(chart.placed(chart.layers[0])), abs=0.51)


@pytest.mark.parametrize("name, start", [("a.svg", b"<?xml"), ("a.PDF", b"%PDF"), ("a.png", b"\x89PNG")])
def test_the_option_writes_the_format_of_the_suffix(cli, tmp_path, name, start):
    outcome = cli("lemma1", *CASE, "--plot", tmp_path / name, "--json")
    assert outcome.status == 0 and outcome.cases and f"wrote {tmp_path / name}" in outcome.err
    assert (tmp_path / name).read_bytes().startswith(start) and len(list(tmp_path.iterdir())) == 1


def test_check_plots_a_violation_and_keeps_its_status(cli, tmp_path):
    claim = ("--statement", "P(X(k) > a) <= 1/100", "--free", "a=a > 0", "--id", "$x_$")
    outcome = cli("check", *claim, *CASE[:6], "--set", "a=1", "--jobs", 1, "--plot", tmp_path / "a.svg")
    svg = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert outcome.status == 1 and "certified violation" in svg and "$x_$" in svg


def test_a_figure_that_cannot_be_written_is_refused_before_any_work(refused, tmp_path, monkeypatch):
    monkeypatch.setattr("verify.checking.sweep.grids.judge", None)
    (tmp_path / "notes.txt").write_text("mine")
    (tmp_path / "folder.svg").mkdir()
    for name, expected in {
        "notes.txt": ".svg, .pdf or .png",
        "no/a.svg": "cannot write",
        "folder.svg": "folder",
    }.items():
        assert expected in refused("lemma1", *CASE, "--plot", tmp_path / name)
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_pandas_takes_the_rows_as_they_are():
    result = verify.check("lemma1", dist="exponential(1)", n=10, k=3, gamma=["1/3", 1000], lam=0.1, trials=100)
    frame = pd.DataFrame(result.rows())
    assert list(frame.part) == ["tail", "tail", "mgf"] and list(frame.gamma.isna()) == [False, False, True]
    assert {str(frame[name].dtype) for name in ("gamma", "value", "bound", "simulated", "radius")} == {"float64"}
    assert frame.value[0] == pytest.approx(right_tail(1 / 3)) and frame.n[0] == 10
    assert frame.bound[1] == 0 and frame.log10_bound[1] == pytest.approx(-1000 / math.log(10))


def test_a_parameter_cannot_take_the_place_of_a_column():
    claim = verify.claim_from("P(X(k) > value) <= 1/2", free={"value": "value > 0"})
    (row,) = verify.check(claim, dist="exponential(1)", n=1, k=1, free={"value": 2}, trials=0).rows()
    assert row["param_value"] == 2 and row["value"] == pytest.approx(math.exp(-2))


def plotted(statement, **options):
    result = verify.check(verify.claim_from(statement, laws="continuous"), trials=0, **options)
    return result, result.plot().axes


def labels(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_level_lines_pass_through_their_marks():
    _, panels = plotted("E(S(k)) == 1/k", dist="exponential(1)", n=10, k=[1, 2, 5])
    for axes, k in zip(panels, (1, 2, 5), strict=True):
        low, high = axes.get_ylim()
        assert abs(line(axes, "left side")[1] - 1 / k).max() < (high - low) / 1000


def test_a_line_stays_within_its_parameters_range():
    _, (axes,) = plotted("gamma <= 2*gamma + mean", dist="exponential(1)", gamma=[0, 1, 4])
    assert line(axes, "left side")[0].min() == 0


def test_the_shade_reaches_the_last_violation():
    _, (axes, _) = plotted("P(X(1) > gamma) <= 1 - gamma", dist="exponential(1)", n=3, gamma=[0.001, 0.5, 2, 5])
    assert axes.patches[-1].get_xy()[:, 0].max() >= 5


def test_an_infinite_side_is_marked_as_such():
    result, (axes,) = plotted("E(X(1)) <= n", dist="lomax(0.5,1)", n=[2, 3])
    assert line(axes, "infinite or huge")[1].min() > 3 and result.rows()[0]["value"] == math.inf


def test_a_side_of_minus_infinity_is_marked_below_every_number():
    """The maximum of standard exponentials has no exponential moment from λ = 1 on."""
    _, (axes, _) = plotted("-E(exp(lam*X(k))) >= -5", dist="exponential(1)", n=5, k=1, lam=[0.25, 2])
    (x,), (y,) = line(axes, "minus infinity")
    assert y < -5 and x == 2


def test_only_a_rigorous_zero_is_called_exact():
    result = verify.check("lemma2", dist="exponential(1)", n=100, k=20, gamma=[0.1, 300], trials=0)
    in_floats = replace(result, cases=[replace(case, evidence="numeric") for case in result.cases], tracer=None)
    assert {"0 in floating point", "exactly 0"} & set(labels(in_floats.plot().axes[0])) == {"0 in floating point"}


def test_a_table_says_when_its_ratio_is_of_the_complements():
    claim = verify.claim_from("P(X(1) <= gamma) >= 1 - n*exp(-gamma)")
    record = verify.check(claim, dist="exponential(1)", n=3, gamma=2, trials=0).to_json()
    ratio = 3 * math.exp(-2) / (1 - (1 - math.exp(-2)) ** 3)
    assert ratio_of(record["cases"][0], record["parts"]).text == f"{ratio:.3g}× (of 1 minus each side)"


def test_the_lines_of_errors_have_no_gap_beyond_the_budgets_asked_for():
    arms = ["exponential(1)", "2*exponential(2)"]
    (axes,) = verify.check("theorem4", arms=arms, m=1, tau=0.5, budget=[100, 400], trials=0).plot().axes
    budgets, _ = line(axes, "ceiling on the error")
    assert budgets.max() > 20_000 and (budgets[1:] / budgets[:-1]).max() < 1.5
