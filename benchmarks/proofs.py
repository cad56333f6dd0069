"""What checking every derivation costs beside `all`, what a failed proof costs beside its search, and cvc5's opinion.

    python benchmarks/proofs.py [kernel] [failing] [second-opinion]

`kernel` measures whole processes, start-up included.
"""

import argparse
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from _timing import show
from release import measure

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT))

EVERY_DERIVATION = """
from verify.library.derivations import every_lemma, theorem3
checked = [lemma.checked for lemma in every_lemma() if lemma is not theorem3.as_printed]
print(len(checked), "derivations,", sum(len(one.lines) for one in checked), "lines")
"""
UNPROVED = (
    "E((X(k) - E(X(k)))**4) <= 9*v_r**2",
    "P(X(k) - E(X(k)) >= epsilon) <= 1/(1 + k*L**2*epsilon**2/2)",
    "P(E(X(k)) - X(k) >= epsilon) <= 1/(1 + k*L**2*epsilon**2/2)",
    "P(abs(Q_hat - Q) >= epsilon) <= 9/(sqrt(k)*L*epsilon)",
    "E(S(k)**3) <= 6/(k*L)**3",
    "sd <= mean",
)
"""True claims, so that each search runs to its end."""


def kernel(scratch):
    proofs = measure(ROOT, ["-c", EVERY_DERIVATION], scratch / "out")
    print((scratch / "out").read_text().strip() + f": {proofs.wall:.1f} s")
    whole = measure(ROOT, ["-m", "verify", "all"], scratch / "out")
    print(f"all: {whole.wall:.1f} s, and {whole.cpu:.1f} s of CPU")
    show("every derivation, as a share of `all`, by the clock", proofs.wall / whole.wall, 0.25, at_most=True)
    show("the same in CPU time", proofs.cpu / whole.cpu, 0.25, at_most=True)


def failing(scratch):
    import verify
    from bounds.formulas.symbolic.time_limits import _stop
    from verify.api import claims

    attempt, spent = claims.attempt, []

    def timed(claim):
        start = time.perf_counter()
        outcome = attempt(claim)
        spent.append(time.perf_counter() - start)
        return outcome

    claims.attempt = timed
    for statement in UNPROVED:
        _stop()  # as in a new command
        start = time.perf_counter()
        if verify.search(verify.claim_from(statement)).verdict == "supported":
            proving = spent[-1]
            searching = time.perf_counter() - start - proving
            show(f"{statement[:44]}: {proving:.1f} s after {searching:.1f}", proving / searching, 1, at_most=True)


def second_opinion(scratch):
    from tests.support.second_opinion import answer
    from verify.api.steps import steps

    written = steps(export=scratch / "smt")["export"]
    answers = Counter(answer(path.read_text(encoding="utf-8"), 30) for path in (scratch / "smt").iterdir())
    print(f"{written['obligations']} obligations: {dict(answers)}. On SymPy alone: {written['sympy_alone']}")
    show("obligations that cvc5 refutes", answers["sat"], 0, unit="", at_most=True)


PARTS = {"kernel": kernel, "failing": failing, "second-opinion": second_opinion}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(PARTS)} (default: each)")
    if unknown := set(chosen := parser.parse_args().parts or list(PARTS)) - PARTS.keys():
        parser.error(f"unknown part {unknown.pop()!r}")
    for name in chosen:
        with tempfile.TemporaryDirectory() as folder:
            PARTS[name](Path(folder))


if __name__ == "__main__":
    main()
