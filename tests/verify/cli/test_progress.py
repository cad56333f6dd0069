"""Progress is in proportion to the work, and says how long is left."""

from types import SimpleNamespace

from simulations.parallel.runner import Job, Runner
from verify.cli import progress


def test_a_long_job_counts_for_more():
    shares = []
    runner = Runner(progress=lambda label, done, total: shares.append(done / total))
    assert dict(runner.each([Job(abs, -1, None, 900), Job(abs, -2, None, 100)], "work")) == {0: 1, 1: 2}
    assert shares[-2:] == [0.9, 1]


def test_the_time_left_comes_from_the_pace_so_far(monkeypatch, capsys):
    clock = iter([0, 10, 40, 70])
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=clock.__next__))
    meter = progress.Meter()
    for done in (10, 40, 70):
        meter("report", done, 100)
    assert capsys.readouterr().err.splitlines()[1:] == [
        "report: about 60 s left (40%)",
        "report: about 30 s left (70%)",
    ]


def test_work_with_no_count_is_shown_until_the_meter_closes(capsys):
    meter, shown = progress.Meter(), ""
    meter.begin("plan")
    while not shown:
        shown = capsys.readouterr().err
    meter.close()
    assert shown.startswith("plan: ") and shown.endswith(" so far\n")
