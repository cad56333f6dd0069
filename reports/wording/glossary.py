"""The text of the glossary, and the links into it from other pages. `reports.pages.glossary` adds its page.

The glossary explains to a report's reader the words of this toolkit, and those of the paper that it checks, by Zhang
and Ong. The entries are prose, which nothing derives from the code. They restate docs/verdicts.md and the paper's
definitions, and quote two constants: 16 powers of ten from `reports.charts.scales`, and 10,000 draws from
`verify.results.claims.factors`.

What a verdict, a kind of evidence or a unit of looseness means is written once, in `verdicts` and `looseness` of this
package, where the terminal reads it too. An entry here begins with those words, and may add to them. A template links
to an entry with `m.term("vacuous")`.
"""

import re
from typing import NamedTuple

from reports.wording.looseness import UNITS
from reports.wording.text import slug
from reports.wording.verdicts import CITED, EVIDENCE, MEANINGS

PAGE = "glossary.html"


class Entry(NamedTuple):
    """One word of the glossary, explained in a few plain sentences."""

    name: str
    """The word by which a page links to the entry."""
    text: str
    title: str = ""
    """The entry's heading, if that is not its name."""
    covers: tuple[str, ...] = ()
    """Other words that link to the entry."""


class Fragment(NamedTuple):
    """A run of text, with the address that it links to, if any."""

    text: str
    address: str | None = None


def meaning(word: str) -> str:
    """Return the meaning of a verdict or of a kind of evidence, as a sentence.

    >>> meaning("symbolic")
    'Exact algebra.'
    """
    words = (MEANINGS | EVIDENCE)[word]
    return f"{words[0].upper()}{words[1:]}."


def _extended(word: str, more: str, covers: tuple[str, ...] = ()) -> Entry:
    """Make the entry of a verdict or of a kind of evidence, from its usual meaning and some `more` sentences."""
    return Entry(word, f"{meaning(word)} {more}", covers=covers)


_VERDICTS = (
    Entry(
        "verdict",
        "What this report concludes about a whole statement. It rests on two things: whether the statement was derived "
        "by machine, and what happened in the cases that were computed.",
    ),
    _extended(
        "proved",
        "The proof kernel accepted a derivation of every part from textbook rules, and no case contradicts it. The "
        "derivation may differ from the paper's own proof.",
        covers=("derived",),
    ),
    _extended(CITED, "It is one of the proof kernel's own rules, so nothing here derives it.", covers=("cited",)),
    _extended("supported", "At least one case holds, but some part has no complete derivation."),
    _extended(
        "refuted",
        "At some point that meets the hypotheses the inequality fails, and rounding cannot be the cause. One false "
        "part refutes a whole statement.",
    ),
    _extended("vacuous", "A probability is bounded by 1 or more, or the bound is infinite."),
    _extended(
        "inapplicable", "A single case is inapplicable if an assumption fails there, or if a term is not defined."
    ),
    _extended(
        "undecided",
        "A single case is undecided if its two sides are too close to tell apart, or took too much work to compute.",
    ),
)
_CASES = (
    Entry("part", "One inequality of a statement that makes several, such as its left tail or its right tail."),
    Entry(
        "case",
        "One part of a statement at one choice of everything in it: say one distribution, n, k and γ. Both sides are "
        "computed there, and compared.",
    ),
    Entry("holds", "In this case the hypotheses are met, the inequality is true, and its bound is not vacuous."),
    Entry("violated", "In this case the hypotheses are met, and the inequality is false."),
    _extended(
        "certified",
        "Each side is enclosed in an interval that must contain its true value, and the two intervals settle the "
        "comparison. The distribution is also proved to meet the assumptions, unless those were waived.",
    ),
    _extended("symbolic", "The two sides are the same expression, or the same fraction."),
    _extended("numeric", "The error of each value is estimated, and not bounded."),
    _extended("simulated", "The value is estimated from random draws, so it is right only with high probability."),
    Entry(
        "rare-event estimate",
        "An estimate of a probability that is too small for plain simulation to see, by importance sampling. Draws "
        "come from a distribution that makes the event common, and are weighted back. Its interval is approximate.",
    ),
    Entry(
        "tightness",
        "How close a bound comes to the value that it bounds. The tightest case is the one that comes closest to "
        "failing, among those that were checked. A bound is sharp where the two are equal.",
    ),
    Entry(
        "looseness",
        "The factor by which a true bound is more cautious than it need be: 1× is sharp. Since a ratio of two tiny "
        "probabilities says little, a tail bound is measured by its radius or its samples where possible, and else by "
        "its exponent. Any other bound is measured by a ratio.",
    ),
    Entry(
        "radius",
        "The distance r in a tail bound such as P(estimate − target ≥ r) ≤ δ. The exact radius is the least r for "
        f"which that is true. As a looseness, it is {UNITS['radius']}.",
    ),
    Entry(
        "samples",
        f"As the looseness of a bound, {UNITS['samples']}. In the smaller sample a quantile keeps its level, and a "
        "rank, counted from the nearer end, its share of n. For Q-SAR it compares budgets, at the same probability "
        "of error.",
    ),
    Entry(
        "at least",
        "“≥” before a factor of samples means that the smallest sample that was tried would do. For a quantile, that "
        "is the least n that defines its estimate; for a rank, the one in which its share is a single draw, which is n "
        "itself if k is 1 or n. The factor then cannot show how cautious the bound is.",
        "at least (≥)",
    ),
    Entry(
        "median looseness",
        "The middle factor of the cases that hold and have one. A case has none if it is too loose to measure, as when "
        "even a radius of 0 would meet the bound, so over all cases the median may be far larger. For samples, only "
        "the cases with 10,000 draws or more on each side of the rank count, if there are any.",
    ),
    Entry(
        "exponent",
        f"As a looseness, {UNITS['exponent']}. A bound of exp(−2) on a probability of exp(−10) has 5×.",
    ),
    Entry(
        "ratio",
        f"As a looseness, {UNITS['ratio']}. For a claim that is written as P ≥ 1 − δ, with a formula and not a number "
        "as δ, it is δ over 1 − P.",
    ),
    Entry(
        "stretched axis",
        "An axis for values that span more than 16 powers of ten. It is logarithmic near 1, and doubly logarithmic far "
        "from 1. Equal distances are not equal factors, so read its labels.",
    ),
)
_PROOFS = (
    Entry(
        "proof kernel",
        "The small program that checks every line of a derivation. It trusts a short list of textbook rules, such as "
        "Markov's inequality, and the libraries Z3, SymPy and Arb for algebra and arithmetic. It does not prove those "
        "rules from axioms.",
    ),
    Entry(
        "derivation",
        "A proof in numbered lines, each of which the proof kernel has checked. One that lacks a single named link is "
        "called argued, and does not count as a proof.",
        covers=("argued",),
    ),
    Entry(
        "printed proof",
        "The proof as the paper gives it, whose steps are checked one at a time. It is sound if no step is at fault "
        "beyond a slip, broken if a step is false, and incomplete if a step was not settled. A statement can be proved "
        "by another route although its printed proof is broken, or rests on one that is.",
        covers=("sound", "broken", "incomplete", "rests on a broken step"),
    ),
    Entry(
        "step",
        "One step of a printed proof is established if algebra shows it for all values, and classical if it names a "
        "textbook theorem. It is a slip if it is false as printed but the line that was plainly meant is established. "
        "It is sampled if it was only tried at some points, and open if nothing was decided.",
        covers=("established", "classical", "slip", "sampled", "open"),
    ),
    Entry(
        "erratum",
        "An error in the paper, from a slip of the pen to a false statement, with its place and a repair. A remark is "
        "an observation that is not an error.",
    ),
    Entry("witness", "Particular values at which a printed formula fails, so that anyone can check that it does."),
)
_DISTRIBUTIONS = (
    Entry(
        "order statistic",
        "X(k) is the k-th largest of n independent draws from one distribution. So X(1) is the maximum and X(n) the "
        "minimum, as in the paper, and the reverse of many textbooks. k is called the rank.",
        "order statistic, X(k), n, k",
    ),
    Entry("spacing", "S(k) = X(k) − X(k + 1), the distance from the k-th largest draw to the next.", "spacing, S(k)"),
    Entry(
        "tau",
        "The level of a quantile. The τ-quantile Q is the least x with P(X ≤ x) ≥ τ, so τ = 0.5 gives the median.",
        "τ (tau), quantile",
    ),
    Entry(
        "estimator",
        "How a quantile is estimated from n draws. The paper's theorems use X(k) at k = ⌊n(1 − τ)⌋, and “inverse-cdf” "
        "uses the next smaller draw. “Linear” interpolates between two neighbouring draws, as the authors' code does.",
        "estimator, empirical quantile",
        covers=("empirical quantile",),
    ),
    Entry(
        "hazard rate",
        "h(x) = f(x) / (1 − F(x)), the density over the probability of exceeding x. An exponential distribution has a "
        "constant hazard rate.",
    ),
    Entry(
        "IHR",
        "Increasing hazard rate: the hazard rate never falls, though it may stay level. The right tail is then no "
        "heavier than an exponential one.",
    ),
    Entry(
        "L",
        "The infimum of the hazard rate. Under Assumption 1 that is its value at 0. The paper's bounds widen as L "
        "shrinks.",
    ),
    Entry(
        "Assumption 1",
        "The paper's main assumption: the distribution has support [0, ∞), its hazard rate never falls (IHR), and "
        "L > 0.",
    ),
    Entry("Assumption 2", "The paper's assumption that the density is continuously differentiable."),
    Entry(
        "b",
        "The constant in Theorem 1: at every n, the bias of the empirical quantile is at most b/n in size. The paper "
        "gives it no value, so this report computes the least b that works, for each distribution and τ. A “lower "
        "estimate” is the largest n·|bias| that was met, with no proof that b is close to it.",
        "b, the bias constant",
        covers=("bias constant",),
    ),
    Entry(
        "gamma",
        "Sets the confidence of a tail bound: the radius is exceeded with probability at most exp(−γ). So γ = 3 "
        "means about 5%.",
        "γ (gamma)",
    ),
    Entry(
        "log-MGF",
        "The logarithm of the moment generating function of a centred variable Z: ψ(λ) = log E exp(λZ). A bound on it "
        "gives a tail bound, by Markov's inequality.",
        "log-MGF, λ",
    ),
    Entry(
        "distribution names",
        "A name is a family with its parameters, which the table below explains. absgauss(3.5,2) is the absolute value "
        "of a normal variable with mean 3.5 and standard deviation 2, and exponential(0.25) has rate 0.25, so mean 4. "
        "Among arms, 15*absgauss(0,2) means 15 arms with that distribution.",
    ),
)
_BANDITS = (
    Entry(
        "arm",
        "One of K options to choose among. Each pull of an arm gives one sample, called a reward, from that arm's "
        "distribution. In a file of your own, an arm is one group of measurements.",
        "arm, K",
    ),
    Entry("m", "How many arms are to be chosen. The best m are those with the highest τ-quantiles."),
    Entry("budget", "The number of samples that may be drawn, from all the arms together.", "budget, N"),
    Entry(
        "planner",
        "This project's own way to find a budget at which Q-SAR is sure to meet a target error, which the command "
        "“python -m verify plan” runs. It bounds the chance of Q-SAR's first wrong decision, and needs far fewer "
        "samples than Theorem 4. Its argument is on paper, in the manual, and is not proved by machine.",
    ),
    Entry(
        "environment",
        "One problem to solve: the arms' distributions, m and τ. The paper's Environments I and II have 20 + m arms of "
        "three kinds. The first compares their medians, and the second their 0.8-quantiles.",
    ),
    Entry(
        "Q-SAR",
        "Quantile-based Successive Accepts and Rejects, the paper's algorithm for finding the best m arms within a "
        "budget. In each of K − 1 phases it samples the remaining arms equally, and then accepts the one that looks "
        "best or rejects the one that looks worst, whichever is clearer.",
    ),
    Entry(
        "policy",
        "An algorithm that spends the budget and chooses m arms. Beside Q-SAR, Q-SR (successive rejects) and Q-BE "
        "(batch elimination) only ever drop the worst arm, and Q-Uniform samples all arms equally. SAR and SR compare "
        "means in place of quantiles.",
    ),
    Entry("probability of error", "The probability that the m arms which a policy chooses are not exactly the best m."),
    Entry(
        "gap",
        "For one of the best m arms, how far its quantile lies above the best of the others. For any other arm, how "
        "far its quantile lies below the m-th best. Small gaps make a problem hard.",
        "gap, Δ",
    ),
    Entry(
        "complexity",
        "The paper's measure of how hard an environment is, made from τ, the gaps, and each arm's L and b. The budget "
        "that Theorem 4 asks for grows in proportion to it.",
        "complexity, H",
    ),
    Entry(
        "separated",
        "Each arm's quantile gets a confidence interval, and all the intervals hold at once with the stated "
        "confidence. The leading m arms are separated if their intervals lie wholly beyond those of all the others. "
        "Otherwise the arms whose intervals meet across that boundary are in doubt.",
    ),
)
GROUPS = {
    "Verdicts": _VERDICTS,
    "Cases and figures": _CASES,
    "Proofs": _PROOFS,
    "Samples and distributions": _DISTRIBUTIONS,
    "Bandits": _BANDITS,
}
"""The entries, under the headings of the page."""

FAMILIES = {
    "exponential(rate)": "Constant hazard rate",
    "absgauss(μ,σ)": "The absolute value of a normal variable with mean μ and standard deviation σ. "
    "With μ = 0, the half-normal",
    "gompertz(a,c)": "Hazard rate a·exp(c·x)",
    "makeham(a,c,rate)": "Hazard rate: rate + a·exp(c·x)",
    "linear(a,c)": "Hazard rate a + c·x",
    "power(a,c,shape)": "Hazard rate a + c·x^shape",
    "saturating(a,c,rate)": "Hazard rate a + c·(1 − exp(−rate·x))",
    "sigmoid(a,c,at,width)": "A hazard rate that climbs smoothly from about a to a + c, around x = at",
    "halflogistic(scale)": "The absolute value of a centred logistic variable",
    "truncnormal(μ,σ)": "A normal variable, given that it is positive",
    "truncgumbel(μ,scale)": "A Gumbel variable, given that it is positive",
    "truncgamma(shape,rate,cut)": "The excess of a gamma variable over cut, given that it exceeds cut",
    "truncweibull(shape,rate,cut)": "The excess of a Weibull variable over cut, given that it exceeds cut",
    "steps(h0,x1,h1,…)": "Hazard rate h0 up to x1, then h1, and so on",
    "ramps(h0,x1,h1,…)": "A hazard rate in straight lines through (0, h0), (x1, h1), …, and then level",
    "hazard(formula)": "The hazard rate is that formula in x",
    "gamma(shape,rate)": "The gamma distribution",
    "weibull(shape,rate)": "The Weibull distribution",
    "lomax(shape,scale)": "The Lomax distribution, a Pareto distribution moved to start at 0",
    "lognormal(μ,σ)": "The exponential of a normal variable with mean μ and standard deviation σ",
    "bathtub(a,c)": "Hazard rate a/√x + c·x",
    "shifted(name,by)": "The named distribution, moved to the right",
}
"""The families whose names or parameters a reader could not guess."""

_ANCHORS = {
    word: slug(entry.name) for group in GROUPS.values() for entry in group for word in (entry.name, *entry.covers)
}
"""For each word that is explained, the id of its entry on the page."""

_CROSS_REFERENCE = re.compile(
    r"\b(proof kernel|derivation|printed proof|certified|vacuous|case|part|radius|hazard rate|IHR|L|Assumption 1"
    r"|empirical quantile|bias constant|Q-SAR|budget|policy|environment|gap)s?\b"
)
"""The words that link to their own entries when another entry, or a sentence from a record, uses them."""


def with_links(text: str, explaining: str = "") -> list[Fragment]:
    """Cut a text into fragments, so that its first use of each cross-referenced word is a link to that word's entry.

    The word that the text is `explaining` gets no link.

    >>> [tuple(fragment) for fragment in with_links("A gap in a case, or cases.", explaining="gap")]
    [('A gap in a ', None), ('case', 'glossary.html#case'), (', or cases.', None)]
    """
    linked = {address(explaining)}
    fragments = []
    start = 0
    for match in _CROSS_REFERENCE.finditer(text):
        as_written, singular = match[0], match[1]
        target = address(singular)
        if target not in linked:
            fragments += [Fragment(text[start : match.start()]), Fragment(as_written, target)]
            linked.add(target)
            start = match.end()
    return [*fragments, Fragment(text[start:])]


def address(word: str) -> str | None:
    """Return the address of the entry that explains a word, or None if none does.

    >>> address("Assumption 1"), address("broken"), address("none")
    ('glossary.html#assumption-1', 'glossary.html#printed-proof', None)
    """
    return f"{PAGE}#{_ANCHORS[word]}" if word in _ANCHORS else None
