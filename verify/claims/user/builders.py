"""Make a user's claim from the texts of its keys. Claim files, Python and the command line all come through here.

A *key* is a named text, such as `statement` or `laws`. The texts are parsed against a whitelist and are never run.
docs/claims.md describes the keys and the language.
"""

from collections.abc import Iterable, Mapping

from bounds.errors import InputError, quoted
from bounds.numbers import Number
from verify.claims.assumptions import Assumption
from verify.claims.claim import Claim
from verify.claims.user.assembly import assumptions_for, claim_of
from verify.claims.user.keys import ClaimKeys, law_texts, named_texts, optional_text, required_text


def claim_from(
    statement: str | None = None,
    *,
    id: str = "claim",
    where: str | None = None,
    let: Mapping[str, Number] | None = None,
    free: Mapping[str, str] | None = None,
    estimator: str | None = None,
    laws: str | Iterable[str] | None = None,
    constant: str | None = None,
    tail: str | None = None,
    radius: Number | None = None,
    bound: Number | None = None,
) -> Claim:
    """Make a claim from an inequality that is typed as text.

    The arguments are the keys of a claim file. Give either `statement`, or all of `tail`, `radius` and `bound`. In a
    formula, `X(r)` is the r-th largest of `n` draws, `S(r)` is the gap below it, `Q` is the `tau`-quantile and `Q_hat`
    is its estimate. `P`, `E` and `Var` make numbers of them. docs/claims.md has the whole language.

    Args:
        statement: Two sides joined by `<=`, `>=`, `<`, `>` or `==`.
        id: The name that results and messages give the claim.
        where: The condition under which it is claimed: comparisons joined by `and`, `or` and `not`.
        let: Names for formulas or events, as in `{"d": "n/2"}`. They may use one another.
        free: Further parameters, each with its range, as in `{"a": "0 < a < 1"}`.
        estimator: What `Q_hat` is: `paper` (the default), `inverse-cdf` or `linear`.
        laws: The laws that it is claimed for. Name a class: `assumption-1` (the default), `assumptions-1-and-2`, `ihr`,
            `nonnegative-ihr`, `dhr`, `nonnegative` or `continuous`. Or list laws, with `*` for any value of a
            parameter, as in `["gamma(*,1)", "uniform(0,1)"]`.
        constant: A symbol whose best value `verify.tighten` is to look for. `verify.check` uses its number in `let`.
        tail: The deviation in the shorthand P(deviation >= radius) <= bound. See `tail_claim`.
        radius: The radius of that shorthand.
        bound: The right side of that shorthand.

    Returns:
        A claim with one part, which ranges over the parameters that it mentions.

    Raises:
        InputError: If a key is malformed. The message names the claim, the key and the cause.

    >>> import verify
    >>> claim = claim_from("E(X(1)) <= mean + a*sd", free={"a": "a >= sqrt(n)"}, laws=["uniform(0,1)"])
    >>> (case,) = verify.check(claim, n=3, free={"a": 2}, trials=0).cases
    >>> case.outcome, case.value
    ('holds', 0.75)
    """
    try:
        keys = ClaimKeys(
            statement=optional_text("statement", statement),
            where=optional_text("where", where),
            estimator=optional_text("estimator", estimator),
            constant=optional_text("constant", constant),
            tail=optional_text("tail", tail),
            radius=optional_text("radius", radius),
            bound=optional_text("bound", bound),
            laws=None if laws is None else law_texts(laws),
            id=required_text("id", id),
            let=named_texts("let", let),
            free=named_texts("free", free),
        )
        keys.check()
        return claim_of(keys)
    except InputError as error:
        raise InputError(f"claim {quoted(id)}, {error}") from None


def tail_claim(tail: str, radius: str, bound: str, where: str | None = None, id: str = "claim") -> Claim:
    """Make the claim that P(deviation >= radius) <= bound, for every law under the paper's Assumption 1.

    Args:
        tail: Which deviation: `order-right` is X(k) - E(X(k)), and `quantile-right` is Q_hat - Q. `order-left` and
            `quantile-left` are their opposites.
        radius: A formula for how large a deviation counts.
        bound: A formula for the bound on its probability.
        where: The condition under which it is claimed.
        id: The name that results and messages give the claim.

    Returns:
        A claim with one part, named `tail`.

    Raises:
        InputError: If an argument is malformed.

    >>> (part,) = tail_claim("order-left", "sqrt(2*v_l*gamma)", "exp(-gamma)").parts
    >>> part.right, part.condition
    (exp(-gamma), k > 1)
    """
    return claim_from(id=id, where=where, tail=tail, radius=radius, bound=bound)


def class_of_laws(laws: str | Iterable[str]) -> tuple[Assumption, ...]:
    """Return the assumptions that `laws` stands for, as an argument of `claim_from`: a class or a list of laws."""
    return assumptions_for(law_texts(laws))
