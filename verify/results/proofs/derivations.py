"""The records of derivations: formal proofs, line by line, as the proof kernel has checked them.

The kernel (`verify.proofs.kernel`) is the small program that accepts or rejects each line. It starts from a fixed list
of *rules*, which are textbook theorems that it trusts. A *lemma* is a statement that is itself derived. These records
are only a transcript for readers, and the kernel never takes one as input. docs/derivations.md explains how to read
one.
"""

from verify.results.record import Record

PROOF_STATUSES = ("none", "argued", "cited", "derived")
"""The proof statuses, from the weakest. The JSON calls a proof status a `standing`.

    none     there is no derivation
    argued   it is derived except for one missing step, which is named
    cited    the statement is itself one of the kernel's rules
    derived  the kernel accepts a derivation of exactly this statement
"""

STATUSES_THAT_PROVE = ("cited", "derived")
"""The proof statuses that allow the verdict `proved`."""


class DerivedLine(Record):
    """One line of a derivation."""

    number: int
    """The number by which later lines refer to it."""
    formula: str
    """What it says, as plain text."""
    latex: str
    """What it says, in LaTeX."""
    kind: str
    """How it is justified: `given`, `suppose`, `rule`, `lemma`, `definition`, `derivative`, `arithmetic` or `logic`."""
    by: str
    """The name of the rule, the lemma or the inference that gives it."""
    at: dict[str, str]
    """What was substituted for each variable of that rule or lemma."""
    uses: list[int]
    """The numbers of the earlier lines that it follows from."""
    depth: int
    """How many suppositions (temporary hypotheses, from `suppose` lines) are open at this line."""


class Derivation(Record):
    """What the kernel made of one part (one inequality) of a claim, or of one lemma."""

    name: str
    """The name of the part or the lemma."""
    standing: str
    """Its proof status, one of `PROOF_STATUSES`."""
    shows: str | None
    """Its conclusion as plain text, or None if there is no formal one."""
    lines: list[DerivedLine]
    """The lines that the kernel accepted. If it stopped, these are the ones before that point."""
    rules: list[str]
    """The names of all the rules that it rests on, at any depth."""
    lemmas: list[str]
    """The names of all the lemmas that it rests on, at any depth."""
    missing: str | None = None
    """The step that it lacks, in words, if it is not derived."""
    follows_paper: bool | None = None
    """Whether it rests on every statement that the paper's printed proof cites, with no printed step at fault."""
    route: str | None = None
    """How it compares with the printed proof, in words."""
    ranges: list[str] | None = None
    """What its symbols are declared to be, such as `whole n > 0`. These are hypotheses too, but have no line."""


class StatedRule(Record):
    """One of the rules that the kernel trusts."""

    name: str
    """The name by which derivations cite it."""
    statement: str
    """Its formal statement, as plain text."""
    latex: str
    """Its formal statement, in LaTeX."""
    source: str
    """Where to find it in the literature."""


class Exported(Record):
    """What was written when the arithmetic of some derivations was exported, for another SMT solver to check."""

    folder: str
    """The folder that holds the files."""
    obligations: int
    """How many SMT-LIB files there are: one for each fact that rests on Z3."""
    sympy_alone: int
    """How many derivatives have no file, and rest on SymPy alone."""
