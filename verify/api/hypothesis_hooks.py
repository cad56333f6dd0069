"""What the toolkit tells Hypothesis while a property test runs. Outside one, Hypothesis need not be installed."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

_LABEL = "quantile-verify"
_is_off_the_clock = ContextVar("is_off_the_clock", default=False)


def in_property_test() -> bool:
    """Whether Hypothesis is drawing or running an example."""
    hypothesis = sys.modules.get("hypothesis")
    return hypothesis is not None and bool(hypothesis.currently_in_test_context())


def reject_example(reason: str) -> None:
    """Have Hypothesis try another example. `--hypothesis-show-statistics` counts the reasons.

    This returns if there is no other to try: outside a property test, and for an explicit `@example`.
    """
    if not in_property_test():
        return
    import hypothesis

    # Only an explicit example and the replay of a failure are `final`, and the second is never rejected.
    if not hypothesis.control.current_build_context().is_final:
        hypothesis.event(f"rejected: {reason}")
        hypothesis.reject()


def aim_at(tightness: float, label: str) -> None:
    """Have Hypothesis look for examples that are tighter. Of several with one label in an example, the first counts."""
    if not in_property_test():
        return
    import hypothesis

    with suppress(hypothesis.errors.InvalidArgument):
        hypothesis.target(tightness, label=label)


@contextmanager
def off_the_clock(*, drawing: bool = False) -> Iterator[None]:
    """A scope whose time counts neither toward the deadline nor, when `drawing`, toward the health check `too_slow`.

    Building a distribution or certifying a case takes from a millisecond to seconds, and much less the second time, so
    no deadline suits it. The user's own code stays on the clock.

    Hypothesis has no public way to say this, so `_discount` edits one of its tables. If a release renames that table,
    the time counts again, and `settings(deadline=None)` is the remedy.
    """
    if _is_off_the_clock.get():  # an outer scope counts this time
        yield
        return
    start, token = time.perf_counter(), _is_off_the_clock.set(True)
    try:
        with _untraced():
            yield
    finally:
        _is_off_the_clock.reset(token)
        if in_property_test():
            _discount(time.perf_counter() - start, drawing)


@contextmanager
def _untraced() -> Iterator[None]:
    """To explain a failure, Hypothesis traces every line. Ours explain nothing, and would run several times slower.

    A debugger or a coverage tool is left alone. From Python 3.12 on, Hypothesis does not use this kind of tracing.
    """
    tracer = sys.gettrace()
    if not getattr(tracer, "__module__", "").startswith("hypothesis."):
        yield
        return
    sys.settrace(None)
    try:
        yield
    finally:
        sys.settrace(tracer)


def _discount(seconds: float, drawing: bool) -> None:
    """Keep these seconds from both checks, through the table `draw_times`.

    As the test's body ends, Hypothesis subtracts that table from its duration, and applies the deadline. So time spent
    in the body is added to it now. Time spent `drawing` is put there by Hypothesis itself. Later, the health check
    adds up the same table, so the seconds are taken out again in between, by a cleanup.
    """
    from hypothesis import control

    def add(amount: float) -> None:
        draw_times[_LABEL] = draw_times.get(_LABEL, 0.0) + amount

    with suppress(AttributeError):
        draw_times = control.current_build_context().data.draw_times
        control.cleanup(lambda: add(-seconds))
        if not drawing:
            add(seconds)
