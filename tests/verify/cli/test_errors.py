"""Status 1 means a violation and nothing else. Every other failure is one line with a status of its own."""

import errno
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

import verify
from bounds.formulas.symbolic import time_limits
from verify.checking.sweep import grids

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses /dev/full, /proc and signals")

ROOT = Path(__file__).parents[3]
VERIFY = (sys.executable, "-m", "verify")
ONE = ("lemma1", "--dist", "exponential(1)", "--n", "10", "--k", "2", "--gamma", "1")
BANDIT = (
    "bandit",
    "--arms",
    "exponential(1)",
    "--arms",
    "exponential(2)",
    "--m",
    "1",
    "--tau",
    "0.5",
    "--budget",
    "50",
)


def run(*command, cwd=ROOT, env=(), **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "latin-1", **options}
    return subprocess.run(command, cwd=cwd, env={**os.environ, **dict(env)}, timeout=300, **options)


def complaint(stderr):
    """The one line that is not progress."""
    (line,) = (line for line in stderr.splitlines() if not line.endswith("%)"))
    return line


def wait_for(condition):
    end = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.02)


def copy_of_the_source(folder):
    for package in ("bounds", "simulations", "verify", "reports"):
        shutil.copytree(ROOT / package, folder / package, ignore=shutil.ignore_patterns("__pycache__", "html"))
    return folder


@pytest.mark.slow
@pytest.mark.parametrize("args", [("distributions",), ("distributions", "--json"), ("--help",)])
def test_a_closed_pipe(args):
    reading, writing = os.pipe()
    os.close(reading)
    done = run(*VERIFY, *args, stdout=writing)
    assert (done.returncode, done.stderr) == (141, "")
    assert run(*VERIFY, *args, stdout=writing, stderr=writing).returncode == 141
    os.close(writing)


@pytest.mark.parametrize("args", [("distributions",), ("distributions", "--json")])
def test_output_to_a_full_disk(args):
    with open("/dev/full", "w") as full:
        done = run(*VERIFY, *args, stdout=full)
    assert done.returncode == 5 and "No space left" in complaint(done.stderr)


def test_a_report_on_a_full_disk_keeps_its_finished_work(cli, tmp_path, monkeypatch):
    write = Path.write_bytes

    def until_full(path, content):
        if ".staging" in str(path):
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, content)

    command = ("report", "theorem7", "--out", tmp_path, "--jobs", 1)
    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", until_full)
        outcome = cli(*command)
    assert outcome.status == 5 and "No space left" in complaint(outcome.err)
    monkeypatch.setattr(grids, "judge", None)
    assert cli(*command).status == 0


def test_a_fault_in_the_toolkit_is_not_a_violation(cli, monkeypatch):
    monkeypatch.setattr(grids, "judge", lambda *args: 1 / 0)
    outcome = cli(*ONE)
    assert outcome.status == 4 and "fault in this toolkit" in complaint(outcome.err)


def workers_of(process):
    children = [
        c for task in Path(f"/proc/{process.pid}/task").iterdir() for c in (task / "children").read_text().split()
    ]
    forked = Path(f"/proc/{process.pid}/cmdline").read_bytes()
    commands = {int(child): Path(f"/proc/{child}/cmdline").read_bytes() for child in children}
    return [child for child, command in commands.items() if command == forked or b"spawn_main" in command]


@pytest.mark.slow
def test_a_killed_worker(tmp_path):
    child = subprocess.Popen([*VERIFY, "lemma2", "--jobs", "2", "--cache", tmp_path], stderr=subprocess.PIPE, text=True)
    wait_for(lambda: len(list(tmp_path.glob("*.entry"))) > 3)
    os.kill(workers_of(child)[0], signal.SIGKILL)
    assert "worker process was killed" in complaint(child.communicate()[1]) and child.returncode == 5
    assert len(list(tmp_path.glob("*.entry"))) > 3


def test_a_killed_helper_is_not_taken_for_a_timeout():
    assert time_limits.within(60, abs, -1) == 1
    time_limits._helpers[os.getpid()].kill()
    assert time_limits.within(60, abs, -2) == 2


def test_a_script_with_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("import verify\nwith verify.Runner(jobs=2) as r:\n    print(r.map(abs, [-1, -2], 'test'))\n")
    done = run(sys.executable, script, env={"PYTHONPATH": str(ROOT)})
    assert done.returncode == 2 and '__name__ == "__main__"' in complaint(done.stderr)
    assert run(sys.executable, "-", input=script.read_text()).stdout == "[1, 2]\n"


@pytest.mark.slow
def test_a_damaged_kernel_cache_is_rebuilt(tmp_path):
    options = {"env": {"NUMBA_CACHE_DIR": str(tmp_path)}}
    first = run(*VERIFY, *BANDIT, "--json", **options)
    (compiled,), (index,) = tmp_path.rglob("*.nbc"), tmp_path.rglob("*.nbi")
    content = compiled.read_bytes()
    for path, damaged in ((compiled, content[:3000] + bytes(9000) + content[12000:]), (index, index.read_bytes()[:40])):
        path.write_bytes(damaged)
        again = run(*VERIFY, *BANDIT, "--json", **options)
        assert (again.returncode, again.stdout) == (0, first.stdout) and path.read_bytes() != damaged
    written = compiled.stat().st_mtime_ns
    assert run(*VERIFY, *BANDIT, **options).returncode == 0 and compiled.stat().st_mtime_ns == written


@pytest.mark.slow
@pytest.mark.parametrize("encoding, dot", [("ascii", "*"), ("cp1252", "·")])
def test_formulas_are_spelled_out(encoding, dot):
    options = {"env": {"PYTHONIOENCODING": encoding}}
    shown = run(*VERIFY, "errata", "rank-zero", **options).stdout
    assert "N >= (4/(1 - tau))log-bar(K) + K" in shown and "n_1 >= 8" in shown and "?" not in shown
    assert f"4{dot}log 2" in run(*VERIFY, "errata", "table-values", **options).stdout
    assert "is >= 0" in run(*VERIFY, "lemma1", "--dist", "hazard(-x)", **options).stderr


def test_every_character_that_we_print_has_a_spelling():
    import io

    from reports.wording.ascii import spelled_for

    sources = [path for package in ("bounds", "verify") for path in (ROOT / package).rglob("*.py")]
    characters = {c for path in sources for c in path.read_text(encoding="utf-8") if not c.isascii()}
    terminal = io.TextIOWrapper(io.BytesIO(), "ascii")
    assert [c for c in characters if "\\" in spelled_for(terminal, c)] == []


@pytest.fixture
def dask(tmp_path):
    """A scheduler on the loopback address, and a way to start workers for it."""
    pytest.importorskip("distributed")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    started, address = [], f"tcp://127.0.0.1:{port}"

    def start(role, *args, cwd=ROOT):
        with (log := tmp_path / f"{len(started)}.log").open("w") as stream:
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *args, "--host", "127.0.0.1"]
            command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            started.append(subprocess.Popen(command, cwd=cwd, stderr=stream))
        wait_for(lambda: any(mark in log.read_text() for mark in ("Scheduler at", "Registered to")))
        return started[-1]

    scheduler = start("scheduler", "--port", str(port))
    yield address, scheduler, lambda **where: start("worker", address, "--no-nanny", "--nthreads", "1", **where)
    for process in started:
        process.kill()
        process.wait()


@pytest.mark.slow
def test_a_cluster_with_no_workers_or_another_release(cli, dask, tmp_path):
    address, _, add_worker = dask
    outcome = cli(*ONE, "--scheduler", address)
    assert outcome.status == 5 and "no workers" in complaint(outcome.err)
    other = copy_of_the_source(tmp_path / "other") / "verify/_version.py"
    other.write_text(other.read_text().replace(verify.__version__, "99"))
    add_worker(cwd=other.parents[1])
    outcome = cli(*ONE, "--scheduler", address)
    assert outcome.status == 5 and "another release" in complaint(outcome.err)


def test_a_release_is_known_by_the_packages_that_it_imports(tmp_path):
    """A worker that starts in an old checkout can mix that folder's packages with installed ones."""
    script = (
        sys.executable,
        "-c",
        "from simulations.storage.source_version import source_digest; print(source_digest())",
    )
    shutil.rmtree(copy_of_the_source(tmp_path) / "simulations")
    copied, ours = run(*script, cwd=tmp_path, env={"PYTHONPATH": str(ROOT)}), run(*script)
    (tmp_path / "verify/__init__.py").write_text("")
    other = run(*script, cwd=tmp_path, env={"PYTHONPATH": str(ROOT)})
    assert other.returncode == 0 and copied.stdout == ours.stdout != other.stdout


@pytest.mark.slow
def test_a_lost_scheduler(dask, tmp_path):
    address, scheduler, add_worker = dask
    add_worker()
    command = [*VERIFY, "lemma2", "--scheduler", address, "--cache", tmp_path / "cache"]
    child = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
    wait_for(lambda: len(list(tmp_path.glob("cache/*.entry"))) > 2)
    scheduler.kill()
    assert "lost the Dask scheduler" in complaint(child.communicate(timeout=100)[1]) and child.returncode == 5
    assert len(list(tmp_path.glob("cache/*.entry"))) > 2
