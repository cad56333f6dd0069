"""The same answer on every platform, and labels that say what was done."""

import errno
import math
import multiprocessing
import os
import pickle
import re
import subprocess
import sys
import threading
import tomllib
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
from flint import ctx
from scipy import special, stats

import bounds
import verify
from bounds.beta import beta_quantile
from bounds.planning.envelope import Envelope
from bounds.runtime.threads import exclusive
from simulations.intervals import clopper_pearson
from simulations.parallel import runner as parallel

ROOT = Path(__file__).parents[2]
CITED = "cited and checked"


def words_of(page):
    return " ".join(re.sub(r"<[^>]+>", " ", page.read_text(encoding="utf-8")).split())


@pytest.mark.parametrize(
    "arguments",
    [("theorem5", "--space", 1), ("theorem6", "--dist", "exponential(1)", "--n", 5), ("theorem7", "--space", 1)],
)
def test_a_cited_theorem_is_not_called_proved_in_the_terminal(cli, arguments):
    shown = cli(*arguments, "--jobs", 1).out
    assert f"verdict: {CITED}" in shown and "proved" not in shown and "derive" not in shown
    record = cli(*arguments, "--jobs", 1, "--json").json["claims"][0]
    assert (record["verdict"], record["standing"]) == ("proved", "cited")


def test_a_table_of_claims_tells_the_cited_from_the_derived(capsys):
    from verify.cli.views.claims import show_results

    results = [verify.check("theorem7", space=1), verify.check("lemma2", dist="exponential(1)", n=5, k=2, trials=0)]
    show_results(results)
    shown = capsys.readouterr().out
    assert re.search(rf"^theorem7 +{CITED} ", shown, re.MULTILINE)
    assert re.search(r"^lemma2 +proved ", shown, re.MULTILINE)
    assert f"\n{CITED}: " in shown


def test_a_cited_theorem_is_not_called_proved_in_a_notebook():
    result = verify.check("theorem7", space=1)
    assert result.verdict == "proved"
    for shown in (repr(result), result._repr_html_()):
        assert CITED in shown and "proved" not in shown


@pytest.mark.slow
def test_a_cited_theorem_is_not_called_proved_in_a_report(tmp_path):
    seen = []

    def read_front_page(page):
        seen.append(words_of(tmp_path / "index.html"))

    verify.report(["theorem7", "theorem5"], out=tmp_path, announce=read_front_page)
    unfinished, front, own = seen[-1], words_of(tmp_path / "index.html"), words_of(tmp_path / "theorem7.html")
    table = (tmp_path / "tables/verdicts.tex").read_text(encoding="utf-8")
    assert "unfinished" in unfinished
    assert f"2 are {CITED}" in front
    for shown in (unfinished, front, own, table):
        assert CITED in shown and not re.search(r"\bproved\b", shown)


LAWS = ["linear(1,2)", "absgauss(3.5,2)", "absgauss(0,2)", "linear(1,0.1)"]
SWEEP = {"n": [10, 1000], "gamma": [1, 30], "trials": 100}
ON_LOOPBACK = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
TWO_ARMS = {"arms": ["absgauss(3.5,2)", "exponential(1)"], "m": 1, "tau": 0.5}


def cases_of(result):
    return [case.to_json() for case in result.cases]


@pytest.fixture(scope="module")
def scheduler():
    """The address of a scheduler on loopback. Its one worker is a process with four threads."""
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=1, threads_per_worker=4, **ON_LOOPBACK) as local:
        yield local.scheduler_address


@pytest.mark.slow
def test_a_dask_worker_with_several_threads_gives_the_results_of_a_local_run(scheduler):
    rare = {"budget": 2000, "runs": 400, "rare": True}
    with verify.Runner(scheduler=scheduler) as runner:
        swept = verify.check("lemma1", dist=LAWS, runner=runner, **SWEEP)
        simulated = verify.bandit(**TWO_ARMS, **rare, runner=runner)
    assert cases_of(swept) == cases_of(verify.check("lemma1", dist=LAWS, **SWEEP))
    assert swept.counts["undecided"] == 0
    assert simulated == verify.bandit(**TWO_ARMS, **rare)


def test_tasks_on_a_dask_worker_do_not_share_a_precision(scheduler):
    def precisions_seen(bits):
        """It sleeps, so any other thread that may run does."""
        import time

        with ctx.workprec(bits), mpmath.workprec(bits):
            time.sleep(0.05)
            return ctx.prec, mpmath.mp.prec

    with verify.Runner(scheduler=scheduler) as runner:
        assert runner.map(precisions_seen, range(100, 108), "test") == [(bits, bits) for bits in range(100, 108)]


def test_a_task_that_fails_on_a_dask_worker_is_not_taken_for_a_lost_scheduler(scheduler):
    with verify.Runner(scheduler=scheduler) as runner, pytest.raises(ValueError, match="invalid literal"):
        runner.map(int, ["1", "one"], "test")


def test_a_dask_worker_may_live_in_the_callers_process():
    distributed = pytest.importorskip("distributed")
    local = distributed.LocalCluster(processes=False, threads_per_worker=2, **ON_LOOPBACK)
    with local, verify.Runner(scheduler=local.scheduler_address) as runner:
        swept = verify.check("lemma1", dist=LAWS[:2], runner=runner, **SWEEP)
    assert cases_of(swept) == cases_of(verify.check("lemma1", dist=LAWS[:2], **SWEEP))


@pytest.fixture
def restless_threads():
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(before)


@pytest.mark.slow
def test_the_python_api_may_be_called_from_several_threads(restless_threads):
    def work(rate):
        swept = verify.check("lemma1", dist=f"linear({rate},3)", digits=15 * rate, **SWEEP)
        with verify.Runner(2) as runner:
            simulated = verify.bandit(**TWO_ARMS, budget=200 * rate, runs=1000, rare=True, runner=runner)
        with bounds.accuracy(50 * rate):
            mean = bounds.order_statistic(bounds.distribution(f"linear({rate},5)"), 9, 2).mean()
            return cases_of(swept), simulated, mean.str(15 * rate - 3, radius=False)

    idle_precision = ctx.prec
    with ThreadPoolExecutor(3) as pool:
        together = list(pool.map(work, (1, 2, 3)))
    assert together == [work(rate) for rate in (1, 2, 3)]
    assert ctx.prec == idle_precision


def test_a_thread_that_waits_for_its_tasks_keeps_its_precision():
    def precisions_seen(bits):
        with exclusive:
            idle = ctx.prec
        with bounds.accuracy(bits):
            return idle, ctx.prec

    idle = ctx.prec
    with bounds.accuracy(500), verify.Runner(2) as runner:
        assert runner.map(precisions_seen, [10, 20], "test", threads=True) == [(idle, 74), (idle, 84)]
        assert ctx.prec == 564


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_a_child_that_is_forked_while_another_thread_computes_can_compute():
    entered, may_leave = threading.Event(), threading.Event()

    def compute():
        with bounds.accuracy():
            entered.set()
            may_leave.wait()

    child = multiprocessing.get_context("fork").Process(target=bounds.rank, args=(10, 0.5), daemon=True)
    thread = threading.Thread(target=compute)
    thread.start()
    entered.wait()
    child.start()
    may_leave.set()
    thread.join()
    child.join(120)
    assert child.exitcode == 0


def test_public_functions_can_be_sent_to_other_processes():
    for function in (verify.check, verify.distribution, bounds.v_r):
        assert pickle.loads(pickle.dumps(function)) is function


@pytest.mark.parametrize(
    "platform, jobs, workers", [("win32", 62, 61), ("win32", 256, 61), ("win32", 8, 8), ("linux", 200, 200)]
)
def test_windows_gets_no_more_worker_processes_than_it_can_have(monkeypatch, platform, jobs, workers):
    asked_for = []

    def pool(size, *_):
        asked_for.append(size)
        return ThreadPoolExecutor(1)

    monkeypatch.setattr(parallel, "ProcessPoolExecutor", pool)
    monkeypatch.setattr(sys, "platform", platform)
    with verify.Runner(jobs) as runner:
        assert runner.map(abs, [-1, -2], "test") == [1, 2]
    assert asked_for == [workers]


def test_no_page_of_a_report_has_a_name_that_windows_reserves():
    from reports.render import claim_links

    assert list(claim_links(["aux", "COM1", "cone"]).values()) == ["aux-claim.html", "com1-claim.html", "cone.html"]


def binomial_at_most(count, trials, share):
    """Term by term."""
    with mpmath.workdps(260):
        share = mpmath.mpf(share)
        term = total = (1 - share) ** trials
        for hits in range(count):
            term *= share / (1 - share) * (trials - hits) / (hits + 1)
            total += term
        return float(total), float(1 - total)


@pytest.mark.parametrize("alpha", [0.05, 1e-12, 1e-200])
@pytest.mark.parametrize("trials", [2000, 10**7, 10**9])
@pytest.mark.parametrize("hits", [2, 999, 1000])
def test_each_end_of_a_clopper_pearson_interval_misses_with_half_the_chance(hits, trials, alpha):
    low, high = clopper_pearson(hits, trials, alpha)
    assert low < hits / trials < high
    assert binomial_at_most(hits - 1, trials, low)[1] == pytest.approx(alpha / 2, rel=1e-6, abs=0)
    assert binomial_at_most(hits, trials, high)[0] == pytest.approx(alpha / 2, rel=1e-6, abs=0)
    assert clopper_pearson(trials - hits, trials, alpha) == pytest.approx((1 - high, 1 - low), abs=1e-11)


@pytest.mark.parametrize("wrong", [0.0, 0.3, 1.0, float("nan")])
def test_a_wrong_inverse_of_the_beta_function_is_caught(monkeypatch, wrong):
    for name in ("betaincinv", "betainccinv"):
        monkeypatch.setattr(special, name, lambda a, b, chance: 0 * chance + wrong)
    assert beta_quantile(2, 1, [0.25, 1e-40]) == pytest.approx([0.5, 1e-20], rel=1e-14, abs=0)
    assert beta_quantile(2, 1, 0.19, upper=True) == pytest.approx(0.9, rel=1e-14)


def test_a_beta_laws_quantiles_do_not_rest_on_scipys_inverse(monkeypatch):
    """The distribution function of beta(3,1) is x**3."""
    law = verify.distribution("beta(3,1)")
    for name in ("betaincinv", "betainccinv"):
        monkeypatch.setattr(f"scipy.special.{name}", lambda a, b, chance: chance / 2)
    assert [float(law.quantile(x**3)) for x in (0.3, 0.9)] == pytest.approx([0.3, 0.9], rel=1e-12)


class ClosedPipe:
    encoding = "utf-8"

    def __init__(self, error):
        self.error = error

    def write(self, text):
        if not isinstance(text, str):
            raise TypeError
        if text:
            raise self.error

    def flush(self):
        pass

    def isatty(self):
        return False


ONE_CASE = "--dist exponential(1) --n 10 --k 2"
ARMS = "--arms exponential(1) --arms exponential(3) --m 1 --tau 0.5"
VIOLATION = "theorem3 --strict --part left --dist absgauss(9,1) --n 6 --k 6 --lambda 10 --trials 0 --jobs 1"


@pytest.mark.parametrize("flags", [[], ["--json"]])
@pytest.mark.parametrize(
    "command",
    [
        VIOLATION,
        "list",
        "errata rank-zero",
        "steps theorem7",
        f"constants {ONE_CASE}",
        f"bandit {ARMS} --budget 100 --runs 10 --jobs 1",
        f"plan {ARMS} --delta 0.3 --runs 500 --jobs 1",
    ],
)
def test_a_closed_pipe_ends_a_command_silently(cli, monkeypatch, command, flags):
    monkeypatch.setattr(sys, "stdout", ClosedPipe(BrokenPipeError(errno.EPIPE, "Broken pipe")))
    outcome = cli(*command.split(), *flags)
    assert outcome.status == 141 and "error" not in outcome.err


@pytest.mark.slow
def test_a_closed_pipe_is_not_a_violation(cli):
    assert cli(*VIOLATION.split()).status == 1
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "verify", *VIOLATION.split()]
    done = subprocess.run(command, cwd=ROOT, stdout=writing, stderr=subprocess.PIPE, text=True)
    os.close(writing)
    complaints = [line for line in done.stderr.splitlines() if not line.endswith(("%)", "so far"))]
    assert (done.returncode, complaints) == (141, [])


@pytest.mark.parametrize("platform, status", [("win32", 141), ("linux", 5)])
def test_a_closed_pipe_is_an_invalid_argument_on_windows(cli, monkeypatch, platform, status):
    def write(*args, **options):
        raise OSError(errno.EINVAL, "Invalid argument")

    assert cli("list", "--json").status == 0  # so that nothing is imported under the wrong platform
    monkeypatch.setattr("click.echo", write)
    monkeypatch.setattr(sys, "platform", platform)
    assert cli("list", "--json").status == status


def harmful_rank(n, tau, estimator, upper):
    """From the top. The linear estimator lies between two order statistics."""
    if estimator == "linear":
        return n - (math.ceil if upper else math.floor)((n - 1) * tau)
    return math.floor(n * (1 - tau)) + (estimator == "inverse-cdf")


def tail_of(n, k, survival, upper):
    return stats.binom.sf(k - 1, n, survival) if upper else stats.binom.cdf(k - 1, n, survival)


@pytest.mark.parametrize("upper", [True, False])
@pytest.mark.parametrize("estimator", ["paper", "inverse-cdf", "linear"])
@pytest.mark.parametrize(
    "tau", list(map(Fraction, ["1/2", "9/10", "1/10", "2/3", "37/100", "99/100", "1/100"])), ids=str
)
def test_an_envelope_bounds_the_tail_at_every_larger_sample_size(tau, estimator, upper):
    envelope, least = Envelope(tau, estimator, upper), math.ceil(1 / (1 - tau)) if estimator == "paper" else 1
    survival = special.expit(special.logit(float(1 - tau)) + np.sinh(np.linspace(-2.5, 2.5, 60)) / 2)
    for size in (least, least + 1, least + 7, 3 * least + 40, least + 900):
        n, k = envelope.reference(size)
        bound = envelope.widened(n, k, -np.log(survival), tail_of(n, k, survival, upper))
        sizes = np.array([*range(size, size + 250), 10 * size + 1, 10**6 + 1])
        ranks = np.array([harmful_rank(int(larger), tau, estimator, upper) for larger in sizes])
        worst = tail_of(sizes[:, None], ranks[:, None], survival, upper).max(axis=0)
        assert np.all(worst <= bound * (1 + 1e-9) + 1e-290)
    likely = worst > 1e-3
    assert np.all(bound[likely] < 3 * worst[likely])


def two_arm_error(good, bad, budget, tau, estimator="paper", minimize=False):
    """Q-SAR draws half of budget - 2 from each arm. This integrates over the quantiles of the good arm's estimate."""
    n = math.ceil((budget - 2) / 2)
    k = harmful_rank(n, Fraction(tau), estimator, True)
    places = special.expit(np.linspace(-20, 20, 801))
    estimates = good.isf(stats.beta.ppf(places, k, n - k + 1))
    beaten = tail_of(n, k, bad.sf(estimates), not minimize)
    return np.trapezoid(beaten * places * (1 - places), dx=0.05)


def test_a_plan_says_from_which_budget_all_larger_ones_are_safe(cli):
    good, bad = stats.norm(10, 0.5), stats.expon(scale=2)
    errors = {budget: two_arm_error(good, bad, budget, "9/10") for budget in range(21, 200)}
    assert errors[21] < 0.06 < errors[40] and errors[40] == pytest.approx(0.078, abs=0.001)
    least_safe = 1 + max(budget for budget, error in errors.items() if error > 0.06)

    command = ["plan", "--arms", "normal(10,0.5)", "--arms", "exponential(1/2)", "--m", 1, "--tau", 0.9]
    command += ["--delta", 0.06, "--runs", 2000, "--jobs", 1]
    plan = cli(*command, "--json").json
    assert (plan["basis"]["exact"]["budget"], plan["basis"]["exact"]["safe_from"]) == (21, least_safe)
    assert plan["basis"]["simulated"]["safe_from"] is None
    assert "a larger budget can err more often" in plan["notes"][-1]
    shown = " ".join(cli(*command).out.split())
    assert f"exact 21 {least_safe} guarantee" in shown and "a larger budget can err more often" in shown


@pytest.mark.slow
@pytest.mark.parametrize(
    "arms, good, bad, tau, delta, estimator, minimize",
    [
        (["normal(14,0.5)", "exponential(1/2)"], stats.norm(14, 0.5), stats.expon(0, 2), "0.99", 0.1, "paper", False),
        (["exponential(1)", "exponential(1.5)"], stats.expon(), stats.expon(0, 2 / 3), "0.75", 0.05, "paper", False),
        (["uniform(2,3)", "cauchy(0,1)"], stats.uniform(2, 1), stats.cauchy(), "0.8", 0.2, "inverse-cdf", False),
        (["normal(0,1)", "normal(2,2)"], stats.norm(), stats.norm(2, 2), "0.1", 0.1, "paper", True),
    ],
)
def test_no_budget_past_the_safe_one_errs_too_often(arms, good, bad, tau, delta, estimator, minimize):
    plan = verify.plan(arms, m=1, tau=tau, delta=delta, estimator=estimator, minimize=minimize, runs=1)
    safe = plan.basis["exact"].safe_from
    assert all(basis.safe_from >= safe for basis in plan.basis.values() if basis.guarantee)
    for budget in [*range(safe, safe + 220, 2), 2 * safe, 10 * safe]:
        assert two_arm_error(good, bad, budget, tau, estimator, minimize) <= delta


def test_a_lucky_budget_may_have_no_safe_one_above_it(tmp_path):
    """The median of `split` is 0.5, but its estimate is 2.5 about half of the time in large samples."""
    path = tmp_path / "rewards.csv"
    path.write_text("steady,split\n" + "1.5,0.5\n1.5,2.5\n" * 10)
    plan = verify.plan(data=path, column=["steady", "split"], m=1, tau=0.5, delta=0.3, estimator="inverse-cdf", runs=1)
    basis = plan.basis["exact"]
    assert basis.guarantee and basis.safe_from is None


def test_the_readme_counts_the_points_that_need_the_authors_data():
    rows = (ROOT / "verify/library/published_errors.csv").read_text(encoding="utf-8").splitlines()[1:]
    of_vaccines = sum(row.startswith("vaccine,") for row in rows)
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    assert f"{len(rows) - of_vaccines} of the {len(rows)} published points" in readme
    assert f"The other {of_vaccines} need" in readme
    reproduction = verify.reproduce(runs=1)
    assert (len(reproduction.points), reproduction.points_left_out) == (len(rows) - of_vaccines, of_vaccines)
    assert f"The other {of_vaccines} of the {len(rows)} published points" in reproduction.notes[0]


def test_ci_pins_every_package_that_a_user_installs_to_its_lowest_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    pins = subprocess.check_output([sys.executable, ROOT / ".ci/lowest_versions.py"], text=True).split()
    installed = [*project["dependencies"], *extras["cluster"], *extras["testing"], *extras["xlsx"]]
    floors = [requirement.partition(",<")[0] for requirement in installed]
    assert [pin.replace("==", ">=") for pin in pins] == floors
    assert "python-flint==0.8" not in pins  # its balls cannot be hashed
