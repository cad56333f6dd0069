"""What our assertions and strategies tell Hypothesis, the property-testing library, while one of its tests runs.

They have it reject an example at which an inequality is shown neither to hold nor to fail, steer towards examples where
a bound is tight, and leave our own computing time out of its deadline. Outside a property test these functions tell it
nothing, so Hypothesis need not be installed. None of this bears on whether an inequality holds.
"""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

_DRAW_TIMES_KEY = "quantile-verify"
"""The name of our entry in Hypothesis's table of the time spent drawing an example."""

_is_off_the_clock = ContextVar("is_off_the_clock", default=False)
"""Whether an `off_the_clock` scope is open, so that a nested one does not discount the same seconds again."""


def in_property_test() -> bool:
    """Whether Hypothesis is drawing or running an example."""
    hypothesis = sys.modules.get("hypothesis")  # if nobody has imported it, no test of its is running
    return hypothesis is not None and bool(hypothesis.currently_in_test_context())


def reject_example(reason: str) -> None:
    """Have Hypothesis try another example. `--hypothesis-show-statistics` counts the reasons.

    This returns if there is no other to try: outside a property test, and for an explicit `@example`.
    """
    if not in_property_test():
        return
    import hypothesis

    # Only an explicit example and the replay of a failure are `final`. A replay fails again before it gets here.
    if not hypothesis.control.current_build_context().is_final:
        hypothesis.event(f"rejected: {reason}")
        hypothesis.reject()


def target_tightness(tightness: float, label: str) -> None:
    """Have Hypothesis look for examples with a larger `tightness`, which are nearer to a violation.

    Hypothesis takes one score for each label in an example. If there are several, the first counts.
    """
    if not in_property_test():
        return
    import hypothesis

    with suppress(hypothesis.errors.InvalidArgument):
        hypothesis.target(tightness, label=label)


@contextmanager
def off_the_clock(*, drawing: bool = False) -> Iterator[None]:
    """Open a scope whose time counts neither toward Hypothesis's deadline nor toward its health check `too_slow`.

    Pass `drawing` inside a strategy, and leave it out in the body of a test.

    Building a distribution or checking a point in balls takes from a millisecond to seconds, and much less the second
    time, so no deadline suits it. The user's own code stays on the clock.

    Hypothesis has no public way to say this, so `_discount` edits one of its tables. If a release renames that table,
    the time counts again, and `settings(deadline=None)` is the remedy.
    """
    if _is_off_the_clock.get():
        yield
        return
    start = time.perf_counter()
    token = _is_off_the_clock.set(True)
    try:
        with _untraced():
            yield
    finally:
        _is_off_the_clock.reset(token)
        if in_property_test():
            _discount(time.perf_counter() - start, drawing)


@contextmanager
def _untraced() -> Iterator[None]:
    """Suspend the line tracer that Hypothesis installs in order to explain a failure.

    Our lines explain nothing to the user, and run several times slower when traced. The tracer of a debugger or a
    coverage tool is left alone. From Python 3.12 on, Hypothesis does not use this kind of tracing.
    """
    tracer = sys.gettrace()
    is_from_hypothesis = getattr(tracer, "__module__", "").startswith("hypothesis.")
    if not is_from_hypothesis:
        yield
        return
    sys.settrace(None)
    try:
        yield
    finally:
        sys.settrace(tracer)


def _discount(seconds: float, drawing: bool) -> None:
    """Hide these seconds from the deadline and from the health check, by editing Hypothesis's table `draw_times`.

    As the test's body ends, Hypothesis subtracts that table from its duration, and applies the deadline. So time spent
    in the body is added to it now. Time spent `drawing` is put there by Hypothesis itself. Later, the health check
    adds up the same table, so the seconds are taken out again in between, by a cleanup.
    """
    from hypothesis import control

    def add(amount: float) -> None:
        draw_times[_DRAW_TIMES_KEY] = draw_times.get(_DRAW_TIMES_KEY, 0.0) + amount

    with suppress(AttributeError):  # a release of Hypothesis that has no such table
        draw_times = control.current_build_context().data.draw_times
        control.cleanup(lambda: add(-seconds))
        if not drawing:
            add(seconds)
