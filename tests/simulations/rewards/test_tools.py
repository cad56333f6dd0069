"""Files as tools write them: the right arms, or a question. Never other arms."""

import io
import json
from pathlib import Path

import numpy as np
import pytest

from bounds.errors import InputError
from simulations.rewards import Options, read_rewards

FILES = Path(__file__).parent / "files"
A = [77.18, 128.58, 96.2, 142.61, 148.28, 56.78, 51.33, 231.69, 80.02]
B = [306.8, 2374.56, 454.15, 924.28, 458.78, 607.63, 265.3, 602.99, 1010.12]
SEEDS = [42, 7, 1234, 99, 3, 2024, 11, 5, 800]
STAMPS = [1_700_000_000_000 + 977 * i * i for i in range(9)]
STEPS = range(1000, 10_000, 1000)
LONG = ["a"] * 9 + ["b"] * 9, A + B


def table(header, *columns, sep=","):
    return "\n".join([header, *(sep.join(map(str, row)) for row in zip(*columns, strict=True))]) + "\n"


def lines(records):
    return "".join(json.dumps(record) + "\n" for record in records)


@pytest.fixture
def read(tmp_path):
    def invoke(content, **options):
        (path := tmp_path / "rewards").write_text(content)
        return read_rewards(path, Options(**options))

    return invoke


def values(rewards):
    return {arm.name: arm.values.tolist() for arm in rewards.arms}


@pytest.mark.parametrize(
    "name, options, arms, noted",
    [
        ("seed_column.csv", {}, ["ppo", "sac"], "'seed' (seeds)"),
        ("tracker_export.csv", {}, ["base - reward", "tuned - reward"], "'base - reward__MIN'"),
        ("numbered_groups.csv", {}, ["1", "2", "3"], "'speed' holds the rewards"),
        ("savetxt.csv", {}, ["a", "b", "c"], "the comment in row 1"),
        ("savetxt.txt", {}, ["a", "b", "c"], "spaces"),
        ("rates_as_names.csv", {"header": True}, ["0.001", "0.01", "0.1"], "row 1 gave"),
        ("write_table.txt", {}, ["a", "b"], "an index"),
        ("hyperfine.json", {}, ["grep", "rg"], "--minimize"),
        ("missing.csv", {}, ["a", "b"], "1 of 'a', 1 of 'b'"),
        ("mixed_metrics.csv", {"filter": ["metric_name=duration"]}, ["a", "b"], "18 of 36 rows"),
        ("load_test.csv", {"reward_column": "elapsed"}, ["home", "cart"], "'timeStamp' (times)"),
    ],
)
def test_the_table_of_reward_files(name, options, arms, noted):
    found = read_rewards(FILES / name, Options(**options))
    assert [(arm.name, len(arm.values)) for arm in found.arms] == [(arm, 9) for arm in arms]
    assert noted in "\n".join(found.notes)


@pytest.mark.parametrize(
    "name, options, question",
    [
        ("load_test.csv", {"arm_column": "label"}, "any of 'elapsed', 'Latency': .*--reward-column"),
        ("load_test.csv", {}, "any of 'elapsed', 'Latency'"),
        ("rates_as_names.csv", {}, "--header or --no-header"),
        ("mixed_metrics.csv", {}, "--filter metric_name=VALUE"),
        ("mixed_metrics.csv", {"arm_column": "scenario"}, "mixes 'duration', 'bytes'"),
        ("mixed_metrics.csv", {"filter": "metric_name=speed"}, "no row has 'speed'.*'duration', 'bytes'"),
        ("mixed_metrics.csv", {"filter": "metricname=duration"}, "did you mean 'metric_name'"),
        ("mixed_metrics.csv", {"filter": "duration"}, "COLUMN=VALUE"),
    ],
)
def test_the_questions_of_the_table(name, options, question):
    with pytest.raises(InputError, match=question):
        read_rewards(FILES / name, Options(**options))


@pytest.mark.parametrize(
    "content",
    [
        *(table(f"{name},a,b", SEEDS, A, B) for name in ("Seed", "random_state", "run_id", "userId", "ID", "trial")),
        *(table(f"a,b,{name}", A, B, STEPS) for name in ("_step", "global_step", "Epoch", "total_timesteps", "time")),
        table("step,a,b", [f'"{seed:,}"' for seed in SEEDS], A, B),
        "```csv\n" + table("a,b", A, B) + "```\n",
        table("a,seed,b", A, [7] * 9, B),
        table("when,a,b", STAMPS, A, B),
        table("Schritt,a,b", STEPS, A, B),
        table("Wall time,Step,a,b", np.array(STAMPS) / 1000, STEPS, A, B),
        table("time_s,a,b", np.cumsum(A), A, B),
        table("epoch,a,b", np.arange(9) / 2, A, B),
        table("day,a,b", [f"2026-01-0{day}" for day in range(1, 10)], A, B),
        table("date,a,b", ["2026-01-01"] * 5 + ["2026-01-02"] * 4, A, B),
        table("uuid,a,b", [f"{seed}f-x" for seed in SEEDS], A, B),
        table("env,seed,a,b", ["cartpole"] * 9, SEEDS, A, B),
        table("#,a,b", range(9), A, B),
        table("Step,a,a__MIN,a__MAX,b,b__MIN,b__MAX", STEPS, A, A, A, B, B, B),
        table('# made on 3 May, by "me\n# a,b', A, B),
        table("a,a_min,a_max,b,B Min,B Max", A, A, A, B, B, B),
        table("#a,b", A, B),
        table("# a b", A, B, sep="\t"),
        table("#\ta\tb", A, B, sep="\t"),
        table("# seed a b\n# units: ms", SEEDS, A, B, sep=" "),
        table("# two arms\na b", A, B, sep="   ") + "# 1.5 2.5\n",
        table("a b", [str(a).replace(".", ",") for a in A], B, sep=" ").replace(".", ","),
        table('"a" "b"', [f'"{seed}"' for seed in sorted(SEEDS)], A, B, sep=" "),
        table('"a" "b"', [f'"Mazda RX{seed}"' for seed in SEEDS], A, B, sep=" "),
        table("a\tb", range(1, 10), A, B, sep="\t"),
        table("a,b", range(1, 10), A, B),
        table('"","a","b"', SEEDS, A, B),
        table("       a       b", range(9), A, B, sep="  "),
        table('"arm" "ms"', [f'"{i}"' for i in range(1, 19)], *LONG, sep=" "),
        table("seed,algo,step,return", SEEDS * 2, LONG[0], [*STEPS] * 2, LONG[1]),
        table("timestamp,server,time,status_code", STAMPS * 2, *LONG, [200, 500] * 9),
        table("run,ms", *LONG),
        table("variable,value", *LONG),
        table("seed_value,a,b", SEEDS, A, B),
        table("time,a,b", [f"12:0{minute}" for minute in range(9)], A, B),
        table("arm,reward,loss", *LONG, B + A),
        json.dumps({"a": A, "b": B, "unit": "ms"}),
        json.dumps({"a": dict(enumerate(A)), "b": dict(enumerate(B))}),
        json.dumps([{"seed": s, "a": a, "b": b} for s, a, b in zip(SEEDS, A, B, strict=True)], indent=2),
        json.dumps({"data": [{"name": arm, "ms": ms} for arm, ms in zip(*LONG, strict=True)]}),
        lines({"arm": arm, "ok": True, "stats": {"ms": ms}} for arm, ms in zip(*LONG, strict=True)),
        lines([{"arm": "a", "rewards": A}, {"arm": "b", "rewards": B}]),
        lines([["a", "b"], *zip(A, B, strict=True)]),
    ],
)
def test_bookkeeping_is_no_arm(read, content):
    assert values(read(content)) == {"a": sorted(A), "b": sorted(B)}


@pytest.mark.parametrize(
    "header",
    ["sample,control", "no_index,with_index", "run 1,run 2", "seed_0,seed_1", "control,treatment", "step,ramp", "x,t"],
)
@pytest.mark.parametrize("whole", [False, True])
def test_an_arm_may_have_a_name_like_bookkeeping(read, header, whole):
    columns = [[round(x) for x in column] if whole and "step" not in header else column for column in (A, B)]
    assert list(values(read(table(header, *columns)))) == header.split(",")


@pytest.mark.parametrize(
    "content, question",
    [
        (table("seed,reward,loss", SEEDS, A, B), "may be measures"),
        (table("time,a,b", B, A, B), "'time' may hold times"),
        (table("x,a,b", np.cumsum(A), A, B), "'x' may hold times"),
        (table("arm,latency,throughput", *LONG, B + A), "any of 'latency', 'throughput'"),
        (table("host,page,ms", LONG[0], ["x", "y"] * 9, LONG[1]), "among 'host', 'page'"),
        (table("lr,seed,acc", [0.1] * 9 + [0.01] * 9, SEEDS * 2, A + B), "'lr' may hold arm numbers"),
        (table("dose,age,y", [5, 10] * 9, A + B, B + A), "'dose' may hold arm numbers"),
        (table("run,reward", [1, 2] * 9, A + B), "--arm-column"),
        (table("Step,a - acc,a - loss,b - acc,b - loss", STEPS, A, B, B, A), "'acc', 'loss'"),
        (table("run,tag,value", LONG[0], ["loss", "acc"] * 9, LONG[1]), "--filter tag=VALUE"),
        (table("a,b,offset", A, B, np.cumsum(A)), "'offset' may hold times"),
        (table("0.9,0.99", A, B), "--header"),
        (table("0.25,0.5,0.75", [0.5, 0.1, 0.3], [0.2, 0.7, 0.1], [0.4, 0.4, 0.8]), "--header"),
        (table("0.5,1.5", SEEDS, SEEDS[::-1]), "--header"),
        (table("a,b,c", A, B, [f"{a} ms" for a in A]), "row 2, column 'c': '77.18 ms' is not a number"),
        (table("a,b", A, ["timeout"] * 7 + B[:2]), "row 2, column 'b': 'timeout' is not a number"),
        (table("seed,a,b", [*SEEDS[:8], "mean"], A, B), "row 10 has no index"),
        ("a b c\n1.5   2.5   3.5\n1.5         3.5\n1.5   2.5   3.5\n", "row 3 has 2 cells"),
        ('{"a": 1.5, "b": 2}\n{"a": 1.5, "b": }\n', "line 2 is not valid JSON"),
        ('{"a": 1.5, "b": 2}\n{"a": 2.5, "b": 2.1}\n\n{"a": 1, "b": "x"}\n', "row 4, column 'b': 'x'"),
        ('{"a": [1, 2], "a": [3, 4]}', "given twice"),
        ("[" * 10**5, "nested too deeply"),
        (json.dumps([A, B]), "either the lists or their places"),
        (json.dumps({"results": [{"command": "x", "mean": 1}]}), "no list of times"),
    ],
    ids=lambda value: value[:30],
)
def test_doubt_is_a_question(read, content, question):
    with pytest.raises(InputError, match=question):
        read(content)


@pytest.mark.parametrize(
    "content, options, arms",
    [
        (table("seed,0.001,0.01", SEEDS, A, B), {}, ["0.001", "0.01"]),
        (table(",0.001,0.01", range(9), A, B), {}, ["0.001", "0.01"]),
        (table("# 0.001 0.01", A, B, sep=" "), {}, ["0.001", "0.01"]),
        (table("baseline,0.1", A, B), {}, ["baseline", "0.1"]),
        (table("variant,ms", [1, 2] * 9, A + B), {}, ["1", "2"]),
        (table("arm,ms", ["#1", "NA"] * 9, A + B), {}, ["#1", "NA"]),
        (table("time,a,b", B, A, B), {"column": ["a", "b"]}, ["a", "b"]),
        (table("seed,a,b", SEEDS, A, B), {"column": ["seed", "b"]}, ["seed", "b"]),
        (table("cost,value", A, B), {"layout": "wide"}, ["cost", "value"]),
        (table("a - acc,a - f1,b - acc,b - f1", A, B, B, A), {"reward_column": "f1"}, ["a - f1", "b - f1"]),
        (table("n,a,b", [1.0, 2.5] * 9, A + B, B + A), {"filter": "n=1"}, ["a", "b"]),
        (table("arm,x=y,ms", "abc" * 6, "uv" * 9, A + B), {"filter": ["arm=a", "arm=c", "x=y=u"]}, ["a", "c"]),
    ],
)
def test_names_and_answers(read, content, options, arms):
    assert list(values(read(content, **options))) == arms


@pytest.mark.parametrize("spelling", ["%.18e", "%.3f", "%g", "%.2g"])
def test_plain_numbers_are_seldom_questioned(read, spelling):
    rng, asked = np.random.default_rng(0), 0
    for _ in range(100):
        array, text = rng.exponential(size=(rng.integers(5, 60), rng.integers(2, 6))), io.StringIO()
        np.savetxt(text, array, spelling, rng.choice([" ", ",", "\t"]))
        try:
            assert [len(arm.values) for arm in read(text.getvalue()).arms] == [len(array)] * array.shape[1]
        except InputError:
            asked += 1
    assert asked <= 3


@pytest.mark.parametrize("token", ["", "NA", "NaN", "nan", "#N/A"])
@pytest.mark.parametrize("sep", [",", " ", "\t"])
def test_missing_rewards_are_counted(read, token, sep):
    found = read(table(f"a{sep}b", [token, *A[:3], *[token] * 4, 1.5], [*B[:8], token], sep=sep))
    assert [(len(arm.values), arm.missing) for arm in found.arms] == [(4, 5), (8, 1)]
    found = read(table(f"arm{sep}ms", "ab" * 5, [token, *A], sep=sep))
    assert [(len(arm.values), arm.missing) for arm in found.arms] == [(4, 1), (5, 0)]


def test_standard_input(monkeypatch):
    array = io.BytesIO()
    np.save(array, [A, B])
    for content in (table("0,1", A, B).encode(), array.getvalue()):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(content)))
        assert values(read_rewards("-")) == {"0": sorted(A), "1": sorted(B)}
    with pytest.raises(InputError, match="standard input: found no rewards"):
        read_rewards("-")
