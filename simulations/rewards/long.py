"""Whether a table is long, and if so which columns hold the arm and the reward."""

import re

from bounds.errors import InputError, quoted
from simulations.rewards.bookkeeping import kept_for, words
from simulations.rewards.cells import Options
from simulations.rewards.columns import Column, column_named, listed, names_of
from simulations.rewards.spelling import is_numeric, text_of

_NUMBERED = "( ?(id|name|index|idx|no|number|label))?"
_ARM = re.compile(f"(arm|group)s?{_NUMBERED}")
_ARM_OR_ITS_NAME = re.compile(
    f"(variant|treatment|condition|command|algo|algorithm|method|model|policy|config|configuration|version)s?{_NUMBERED}"
)
"""In a wide table, "treatment" is just the name of an arm."""

_REWARD = re.compile(r"rewards?|values?|costs?|latency")
_METRIC = re.compile(r"(metric|measure|measurement|unit)( name)?")
_KEY = re.compile(r"key|tag|variable")
"""Beside another column of names, this is the metric. Alone, it names the arms."""


def long_columns(columns: list[Column], options: Options, skipped: dict[Column, str]) -> tuple[Column, Column] | None:
    """The arm and reward columns, or None if the table is wide. The others are added to `skipped`, with the reason."""
    arm, reward = (
        None if name is None else column_named(columns, name) for name in (options.arm_column, options.reward_column)
    )
    if arm is not None and arm is reward:
        raise InputError(f"column {quoted(arm.name)} cannot hold both the arm and the reward: name two columns")
    reasons = {column: kept_for(column, long=True) for column in columns if column not in (arm, reward)}
    measured = [column for column, reason in reasons.items() if not reason and column.head and not column.is_text]
    arms = [arm] if arm else _arm_columns(reasons, [reward] if reward else measured)
    metrics = [column for column in reasons if _METRIC.fullmatch(words(column.name)) and _is_grouping(column)]
    metrics += [c for c in reasons if arms and c not in arms and _KEY.fullmatch(words(c.name)) and _is_grouping(c)]
    if metrics and (arms or len(measured) < 2):
        cause = f"column {quoted(metrics[0].name)} mixes {listed(metrics[0].distinct)}"
        raise InputError(
            f"{cause}: pick one with --filter {metrics[0].name}=VALUE" + ", or give --arm-column" * (not arms)
        )
    if not arms and not reward and options.layout != "long":
        return None
    if len(arms) != 1:
        among = names_of(arms or [column for column in columns if column is not reward])
        raise InputError(f"cannot tell which column names the arm: choose among {among} with --arm-column")
    reward = reward or _reward_column([column for column in measured if column is not arms[0]], arms[0], columns)
    skipped |= {column: reason or "not used" for column, reason in reasons.items() if column not in (arms[0], reward)}
    return arms[0], reward


def _is_grouping(column: Column) -> bool:
    """Repeated words. Numbers among them must repeat too, or these are rewards with many failures."""
    if not column.is_text or not 1 < len(column.distinct) < column.size:
        return False
    numbers = [cell for cell in column.distinct[:2000] if is_numeric(cell)]
    return all(column.cells.count(cell) > 1 for cell in numbers[:20])


def _arm_columns(reasons: dict[Column, str | None], measured: list[Column]) -> list[Column]:
    """The columns with the best claim to name the arm."""
    columns = [column for column, reason in reasons.items() if column.head and reason not in ("times", "remarks")]

    def names_arms(column: Column) -> bool:
        others = [other for other in measured if other is not column]
        if column.is_text:
            return not column.numbers or _is_grouping(column)
        if any(_REWARD.fullmatch(words(other.name)) for other in others) or words(column.name) == "arm":
            return True
        repeats = 2 * len(column.distinct) <= column.size
        varied = any(len(other.distinct) >= 3 * len(column.distinct) for other in others)
        return repeats and (varied or bool(_ARM.fullmatch(words(column.name))))

    def named(pattern: re.Pattern[str]) -> list[Column]:
        return [c for c in columns if " - " not in c.name and pattern.fullmatch(words(c.name)) and names_arms(c)]

    groupings = [column for column in columns if _is_grouping(column) and not _METRIC.fullmatch(words(column.name))]
    plain = [column for column in groupings if not reasons[column] and not _is_flag(column)]
    if len(groupings) > 1:
        plain = [column for column in plain if not _KEY.fullmatch(words(column.name))]
        groupings = [column for column in groupings if not _KEY.fullmatch(words(column.name))]
    perhaps = [column for column in named(_ARM_OR_ITS_NAME) if len(column.distinct) > 1]
    usual = [column for column in perhaps if words(column.name).startswith(("variant", "treatment"))]
    return named(_ARM) or usual or list(dict.fromkeys(perhaps + plain)) or (groupings if len(measured) == 1 else [])


def _is_flag(column: Column) -> bool:
    return all(text_of(cell).lower() in ("true", "false") for cell in column.distinct)


def _reward_column(measured: list[Column], arm: Column, columns: list[Column]) -> Column:
    """One that is called the reward, or the only one that varies."""
    named = [c for c in columns if _REWARD.fullmatch(words(c.name)) and c is not arm and c.head]
    if len(named) == 1 and words(named[0].name).startswith("reward"):
        return named[0]
    found = list(dict.fromkeys([column for column in measured if len(column.distinct) > 1] + named)) or measured
    found = found or [column for column in columns if column is not arm and len(columns) == 2]
    if len(found) == 1:
        return found[0]
    among = names_of(sorted(found, key=columns.index) or [column for column in columns if column is not arm])
    fix = "choose one with --reward-column, or give --layout wide if each column is an arm"
    raise InputError(f"with the arms in column {quoted(arm.name)}, the reward could be any of {among}: {fix}")
