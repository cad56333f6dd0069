"""Show the results of `tighten`: a table of the best constants, and then how far each can be trusted.

The *best* value of a constant in a claim (an inequality) makes the claim strongest while it stays true. The search
brackets it between a value that is *refuted*, by a certified counterexample called the *witness*, and one that is
*supported*, where it found none. The claim is certain to hold at the second only if it is also proved there. Each
sentence here restates a field of the `Tightened` record.
"""

from collections.abc import Iterator, Sequence

from verify.cli.views.cases import show_witness
from verify.cli.views.terminal import print_table, say, to_digits
from verify.cli.views.verdicts import show_time_limits
from verify.results.cases import Case
from verify.results.figures import DOUBLE_DIGITS, Figure
from verify.results.tightened import Tightened

_LARGE_N = 1000
"""A witness with a smaller sample never gets the warning that larger samples may need a weaker constant."""


def show_best_constants(results: Sequence[Tightened]) -> None:
    header = ("claim", "constant", "stated", "supported at", "refuted at", "gap", "stronger if", "proved")
    print_table(header, map(_table_row, results))
    say()
    say("supported at: the strongest value that survived the search; that alone is not a proof")
    say("refuted at: the nearest value with a certified counterexample")
    say("gap: to the worst law found, unless the claim is proved at the supported value")
    for result in results:
        say()
        say(result.id, "bold")
        for sentence in (*_sentences_on_the_search(result), *_sentences_on_what_is_known(result)):
            say(sentence)
        show_time_limits(result.time_limits or ())
        if result.witness:
            show_witness(Case.from_json(result.witness), result.relation)


def _table_row(result: Tightened) -> tuple[object, ...]:
    return (
        result.id,
        result.constant,
        to_digits(result.stated),
        _in_full(result.supported_at),
        _in_full(result.refuted_at),
        f"{result.gap:.1%}" if result.gap else result.gap,
        result.stronger,
        "yes" if result.proved else "no",
    )


def _in_full(value: Figure) -> str:
    """Return a value that was tried, with all its digits. At a rounded value the claim might have the other outcome."""
    return to_digits(value, DOUBLE_DIGITS)


def _sentences_on_the_search(result: Tightened) -> Iterator[str]:
    """Yield what was tried, and anything that kept the search from closing the bracket."""
    if not result.points:
        yield "No point could be checked: run check on it to see why."
    else:
        sizes = f", with n up to {result.largest_n:.3g}" if result.largest_n else ""
        yield f"The searches tried {result.points:,} points{sizes}. --effort tries more."
        if result.refuted_at is None:
            yield "No value that was tried was refuted."
        if result.supported_at is None:
            yield "No value survived two searches. A value at which the bound is vacuous does not count."
    if result.doubted_at is not None:
        doubted = f"{result.constant} = {_in_full(result.doubted_at)}"
        yield f"Floating point shows a violation at {doubted}, which could not be certified."
    if result.is_out_of_work:
        yield "The limit of work ended the search: raise --effort to go on."


def _sentences_on_what_is_known(result: Tightened) -> Iterator[str]:
    """Yield whether the claim is proved at the supported value, and if it is not, any reason to doubt it there."""
    if result.supported_at is not None:
        supported = f"{result.constant} = {_in_full(result.supported_at)}"
        if not result.proved:
            yield f"Not proved at {supported}: a law that the search did not find may break it."
        elif result.refuted_at is None:
            yield f"Proved at {supported}."
        else:
            yield f"Proved at {supported}, so the best constant lies between that and {_in_full(result.refuted_at)}."
    if not result.proved and _witness_has_about_the_largest_n(result):
        yield (
            "The counterexample has about the largest n that was tried. "
            "If the claim covers larger samples, they may need a weaker value."
        )


def _witness_has_about_the_largest_n(result: Tightened) -> bool:
    """Whether the witness's sample size is large, and at least half the largest that was tried.

    The search shrinks a witness's n as far as it can, so a large n suggests that the best constant still depends on n.
    """
    if not result.witness:
        return False
    n = float(result.witness["params"].get("n", 0))
    return n >= _LARGE_N and n >= (result.largest_n or 0) / 2
