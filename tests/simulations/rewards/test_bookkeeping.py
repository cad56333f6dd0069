"""Columns of seeds, steps and times are skipped, but not arms with similar names."""

import numpy as np
import pytest

from tests.simulations.rewards.tables import SEEDS, STAMPS, STEPS, A, B, table, values


@pytest.mark.parametrize(
    "content",
    [
        *(table(f"{name},a,b", SEEDS, A, B) for name in ("Seed", "random_state", "run_id", "userId", "ID", "trial")),
        *(table(f"a,b,{name}", A, B, STEPS) for name in ("_step", "global_step", "Epoch", "total_timesteps", "time")),
        table("step,a,b", [f'"{seed:,}"' for seed in SEEDS], A, B),
        table("a,seed,b", A, [7] * 9, B),
        table("when,a,b", STAMPS, A, B),
        table("Wall time,Step,a,b", np.array(STAMPS) / 1000, STEPS, A, B),
        table("time_s,a,b", np.cumsum(A), A, B),
        table("epoch,a,b", np.arange(9) / 2, A, B),
        table("day,a,b", [f"2026-01-0{day}" for day in range(1, 10)], A, B),
        table("date,a,b", ["2026-01-01"] * 5 + ["2026-01-02"] * 4, A, B),
        table("uuid,a,b", [f"{seed}f-x" for seed in SEEDS], A, B),
        table("#,a,b", range(9), A, B),
        table("Step,a,a__MIN,a__MAX,b,b__MIN,b__MAX", STEPS, A, A, A, B, B, B),
        table("seed_value,a,b", SEEDS, A, B),
        table("time,a,b", [f"12:0{minute}" for minute in range(9)], A, B),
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
