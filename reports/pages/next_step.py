"""The command that a user should run next on their own rewards."""

import shlex
from typing import NamedTuple

from reports.pages.arms import Arms
from reports.wording.text import Record

DELTA = 0.05
MOST_PLANNED_ARMS = 200
"""`plan` refuses a file with more."""

_PULLS_OF_EACH = 10_000
_PIPED_FILE = "rewards.csv"
_WITH_VALUES = (
    *("arm_column", "reward_column", "column", "filter", "layout"),
    *("decimal", "encoding", "sheet", "confidence", "estimator"),
)


class NextStep(NamedTuple):
    """`command` runs `plan` or else `bandit`, for `m` arms.

    `file` is the path that the user `typed`, or only the file's `name`, or a name under which to save what was `piped`.
    """

    command: str
    plans: bool
    m: int
    file: str
    file_is: str
    delta: float = DELTA


def next_step(arms: Arms, inputs: Record) -> NextStep:
    """`inputs` are those of the report, and say how the file was read."""
    found, m = arms.found, _m_without_a_tie(arms)
    file, file_is = _file(found, inputs)
    plans = found["K"] <= MOST_PLANNED_ARMS
    words = [
        "plan" if plans else "bandit",
        "--data",
        file,
        "--m",
        str(m),
        "--tau",
        str(inputs.get("tau", found["tau"])),
    ]
    if plans:
        words += ["--delta", str(DELTA)]
    else:
        words += ["--budget", str(_budget(found))]
    if found["minimize"]:
        words.append("--minimize")
    return NextStep(f"python -m verify {shlex.join(words + _reading(inputs))}", plans, m, file, file_is)


def _budget(found: Record) -> int:
    """The largest that the report simulated. After a tie it simulated none."""
    return int(max((result["budget"] for result in found["results"]), default=_PULLS_OF_EACH * found["K"]))


def _m_without_a_tie(arms: Arms) -> int:
    """With a tie there is no best set, unless all the tied arms are chosen or none is."""
    tied = [arm.rank for arm in arms.ranked if arm.tied]
    if tied and tied[-1] < len(arms.ranked):
        return tied[-1]
    if tied and tied[0] > 1:
        return tied[0] - 1
    return int(arms.found["m"])


def _file(found: Record, inputs: Record) -> tuple[str, str]:
    if found.get("file"):
        return found["file"], "typed"
    if "file" in found or inputs.get("data", "-") == "-":
        return _PIPED_FILE, "piped"
    return inputs["data"], "name"


def _reading(inputs: Record) -> list[str]:
    words = []
    for name in _WITH_VALUES:
        for value in _values(inputs.get(name, [])):
            words += [f"--{name.replace('_', '-')}", value]
    if "header" in inputs:
        words.append("--header" if inputs["header"] else "--no-header")
    return words


def _values(given: object) -> list[str]:
    """A program may have given an option as one value, a list, or for `filter` a mapping."""
    if isinstance(given, dict):
        return [f"{column}={value}" for column, value in given.items()]
    return [str(value) for value in given] if isinstance(given, list) else [str(given)]
