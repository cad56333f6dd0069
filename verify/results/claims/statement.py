"""A claim's statement as text and LaTeX, so that a stored result can be shown without the claim itself.

`verify.api.statements` makes these records from the same expressions that are checked. A *part* is one inequality of a
claim, a *case* is a part checked at one point, and a *law* is a probability distribution. An optional field may be
missing from the results of an earlier release.
"""

from verify.results.record import Record


class StatedAssumption(Record):
    """An assumption that the claim makes about the law."""

    name: str
    """What it is called, such as "Assumption 1"."""
    text: str
    """What it says, in words."""


class StatedPart(Record):
    """One inequality of the claim."""

    name: str
    """The name that its cases have as their `part`."""
    latex: str
    """The inequality in LaTeX."""
    where: str
    """Its `hypotheses`, as one line of LaTeX."""
    parameters: list[str]
    """The names of its free parameters. If it has none, this holds the `axis`, if there is one."""
    axis: str | None
    """The parameter to plot against, or None if there is no natural one."""
    erratum: str | None
    """The id of the recorded erratum (error of the paper) if the part is known to be false, and else None."""
    probability: bool
    """Whether the left side is a probability."""
    relation: str | None = None
    """How the left side is claimed to compare with the right: <=, <, >=, > or ==. If it is missing, it is <=."""
    hypotheses: list[str] | None = None
    """All that the part takes for granted besides its class of laws, each as plain text."""
    text: str | None = None
    """The inequality as a user would type it in a claim. It is missing if no text would be faithful."""


class StatedName(Record):
    """An entry in the glossary of a statement."""

    name: str
    """A name as it appears in the text, such as `h(x)`."""
    meaning: str
    """What it stands for, in words."""


class Statement(Record):
    """A claim in words and in LaTeX."""

    title: str
    """What it is about, in a few words. It is empty for a claim that a user gave as text."""
    origin: str
    """Whose it is: `paper` (Zhang and Ong's), `repair` (one of theirs, mended), `ours`, `rival` or `user`."""
    note: str
    """A remark to show beside it, which may be empty."""
    assumptions: list[StatedAssumption]
    """What it assumes about the law."""
    parts: list[StatedPart]
    """Its inequalities."""
    definitions: list[str]
    """An equation in LaTeX for each of the paper's constants that it uses."""
    command: list[str] | None
    """The words after `python -m verify` that name the claim, or None if no command does."""
    notation: list[StatedName] | None = None
    """The meanings of the names in its parts' `text` and `hypotheses`."""
