"""What a user's claim costs beside a `tail` claim of release 0.1.0 or of another commit, and `tighten` beside a search.

    python benchmarks/claims.py [--against REVISION]

Each figure is the CPU time of a whole command on one core: start-up, sweep, simulation and search. Every claim is true,
so no search ends early. It measures the last commit, not uncommitted changes.

The baseline is `check` of Lemma 1, written as a `tail` claim, at the other commit. A claim's line gives its seconds and
then their ratio to the baseline. A line for `tighten` gives the ratio to one `search` of the same claim instead.
"""

import argparse
import tempfile
from pathlib import Path

from _commands import FIRST_RELEASE, measure, unpack
from _timing import show

TAIL = ("--tail=order-right", "--radius=sqrt(2*v_r*gamma) + c_r*gamma", "--bound=exp(-gamma)", "--where=k < n")
CLAIMS = {
    "the same tail claim": TAIL,
    "a variance": ("--statement=Var(X(k)) <= v_r",),
    "a fourth moment": ("--statement=E((X(k) - E(X(k)))**4) <= 9*v_r**2",),
    "an MGF": ("--statement=log(E(exp(lam*(E(X(k)) - X(k))))) <= lam**2*v_l/2",),
    "the mean of the maximum, any law": ("--statement=E(X(1)) <= mean + sd*(n-1)/sqrt(2*n-1)", "--laws=continuous"),
    "a variance by a spacing, any law": (
        *("--statement=Var(X(k)) <= k*E(S(k)**2)", "--where=2*k <= n", "--laws=continuous"),
    ),
    "Serfling's tail, any law": (
        "--statement=P(abs(Q_hat - Q) > epsilon) <= 2*exp(-2*n*d**2)",
        *("--let=d=min(F(Q + epsilon) - tau, tau - F(Q - epsilon))", "--estimator=inverse-cdf", "--laws=continuous"),
    ),
    "the tail of a spacing": ("--statement=P(S(k) > epsilon) <= exp(-k*L*epsilon)",),
}
COSTLY = {
    "a mean that is no sum of products": ("--statement=E(exp(-abs(X(k)*X(k+1)))) <= 1",),
    "two curved events": ("--statement=P(X(k)**2 + sin(X(k+1)) > epsilon) + P(X(k)*X(k+1) > gamma) <= 2",),
    "twelve means": ("--statement=" + " + ".join(f"E(atan({i}*X(k)))" for i in range(1, 13)) + " <= 100",),
    "many jumps": ("--statement=E(floor(10*X(k))) <= 10*E(X(k))",),
    "a random level": ("--statement=E(quantile(F(X(k))/2)) <= E(X(k))",),
    "a costly equality": ("--statement=E(tanh(X(k)/gamma)) <= 2", "--where=E(exp(-S(k)/gamma)) == 1/2"),
    "a curved event under one law": (
        "--statement=P(X(k)*X(k+1) > epsilon) <= P(X(k)**2 > epsilon)",
        "--dist=beta(2,3)",
    ),
}
"""Each of these is checked for any continuous law, and would run for minutes without its limit of work."""

WITH_A_CONSTANT = {
    "a variance": ("Var(X(k)) <= c/(k*L**2)", "assumption-1"),
    "a tail": ("P(E(X(k)) - X(k) >= sqrt(c*v_l*gamma)) <= exp(-gamma)", "assumption-1"),
    "a mean, any law": ("E(X(1)) <= mean + c*sd*sqrt(n)", "continuous"),
}
"""Statements whose constant c is to be tightened, each with its class of laws."""

EXIT_UNDECIDED = 3


class Tree:
    """A copy of one commit, which keeps the measurements of the commands that are run in it."""

    def __init__(self, revision, folder, output):
        self.folder = unpack(revision, folder)
        self.output = output
        self.runs = []

    def cpu_seconds(self, *arguments, statuses=(0,)):
        """Run a command of `verify` on one core, and return its CPU time."""
        run = measure(self.folder, ["-m", "verify", *arguments, "--jobs=1"], self.output, statuses=statuses)
        self.runs.append(run)
        return run.cpu


def show_checks(old, new):
    baseline = min(old.cpu_seconds("check", *TAIL) for _ in range(2))
    new.cpu_seconds("check", *TAIL, "--n=5")  # compiles the bytecode
    print(f"the baseline takes {baseline:.1f} s", flush=True)
    for label, arguments in CLAIMS.items():
        seconds = new.cpu_seconds("check", *arguments)
        show(f"{label}: {seconds:.1f} s", seconds / baseline, 3, at_most=True)
    for label, arguments in COSTLY.items():
        seconds = new.cpu_seconds("check", *arguments, "--laws=continuous", statuses=(0, EXIT_UNDECIDED))
        show(f"{label}: {seconds:.1f} s", seconds / baseline, 6, at_most=True)


def show_tightening(tree, claim_file):
    for label, (statement, laws) in WITH_A_CONSTANT.items():
        claim_file.write_text(
            f'[[claim]]\nid = "c"\nstatement = "{statement}"\nlaws = "{laws}"\nlet.c = 2\nconstant = "c"\n'
        )
        searching = tree.cpu_seconds("search", claim_file)
        tightening = tree.cpu_seconds("tighten", claim_file)
        show(f"tighten {label}: {tightening:.1f} s, in searches", tightening / searching, 10, at_most=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--against", default=FIRST_RELEASE, metavar="REVISION", help="another commit to compare with")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        old = Tree(options.against, scratch / "old", scratch / "out")
        new = Tree("HEAD", scratch / "new", scratch / "out")
        show_checks(old, new)
        show_tightening(new, scratch / "claim.toml")
        show("peak memory", max(run.megabytes for run in new.runs), 1000, " MB", at_most=True)


if __name__ == "__main__":
    main()
