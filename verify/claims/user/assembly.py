"""Parse the keys of a user's claim, and put the `Claim` together.

The *keys* are the named texts that a user gives: `statement` is the inequality, `where` the condition under which it is
claimed, `let` has abbreviations, and `free` has further parameters with their ranges. `constant` names a symbol whose
best value the command `tighten` looks for.

All the texts of a claim are read in one `Scope`, which records what they mention and what they need in order to be
defined. The claim's one `Part` (its inequality) keeps those records beside its sides. So the claim means what was
typed, even where SymPy has cancelled a term: it is not made at a point where the typed formula is undefined.

The symbols of the paper (Zhang and Ong, 2021) appear here as follows. L is the infimum of the hazard rate, which the
paper's Assumption 1 makes positive. The constants v_r, v_l and c_r divide by L, and v_l also divides by k - 1. b and
w_n describe the bias of the paper's estimator of the tau-quantile.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import sympy as sp

from bounds.balls import fraction
from bounds.constants import expanded
from bounds.errors import InputError, quoted, unknown_name_error
from bounds.formulas.constant_values import enclosures
from bounds.laws.families import FAMILIES
from bounds.numbers import rounded
from bounds.symbols import L_or_zero, b, c_r, k, n, tau, v_l, v_r, w_n
from verify.claims import terms
from verify.claims.assumptions import ASSUMPTION_1, NAMED_CLASSES, Assumption, ListedLaws
from verify.claims.claim import Claim, Constant, Part
from verify.claims.parsing import Inequality, KeyedError, Scope
from verify.claims.quantities import Tail
from verify.claims.user.free_parameters import with_default_values
from verify.claims.user.inferred_setting import inferred_setting
from verify.claims.user.keys import STANDARD_PARAMETERS, TAILS, ClaimKeys
from verify.claims.vocabulary import BEYOND_ASSUMPTION_1

MAX_TERMS = 12
"""The most different terms, such as a P, E or Var, in one claim. It limits the cost of checking a point."""

_DEFAULT_CLASS = "assumption-1"

_DIGITS_OF_STATED_CONSTANT = 15
"""An irrational constant is rounded to this many digits for `tighten`. The claim itself keeps the exact formula."""


def claim_of(keys: ClaimKeys) -> Claim:
    """Return the claim that these keys state. They must have passed `ClaimKeys.check`."""
    claim = _parsed_claim(keys)
    if keys.constant_name is None:
        return claim
    return replace(claim, constant=_constant(keys, keys.constant_name))


def assumptions_for(laws: Sequence[str]) -> tuple[Assumption, ...]:
    """Return the assumptions that the entries of the key `laws` stand for: one named class, or a list of laws."""
    for text in laws:
        if text.lower() in NAMED_CLASSES:
            if len(laws) > 1:
                raise InputError(f"{quoted(text)} is a class: give it alone, or list laws only")
            return NAMED_CLASSES[text.lower()]
        looks_like_a_law = "(" in text or text in FAMILIES
        if not looks_like_a_law:
            raise InputError(f'{unknown_name_error("class", text, NAMED_CLASSES)} (or list laws, as in ["gamma(*,1)"])')
    return (ListedLaws.of(laws),)


def _parsed_claim(keys: ClaimKeys) -> Claim:
    """Return the claim that these keys state, without its `constant`."""
    own_parameters = _own_parameters(keys)
    try:
        assumes = assumptions_for(keys.laws or (_DEFAULT_CLASS,))
    except InputError as error:
        raise KeyedError(f"key 'laws': {error}") from None
    hazard_may_vanish = ASSUMPTION_1 not in assumes
    # SymPy simplifies with the paper's L being positive. Outside Assumption 1 it may be 0, so L and h_q (the hazard at
    # the quantile) are then read as terms that may vanish.
    symbols = {**BEYOND_ASSUMPTION_1, **own_parameters} if hazard_may_vanish else own_parameters
    scope = Scope(keys.estimator_name, symbols, dict(keys.let))

    conditions = _read_conditions(keys, scope, own_parameters)
    left, relation, right = _read_inequality(keys, scope)
    _check_each_let(keys, own_parameters)
    if len(scope.terms) > MAX_TERMS:
        raise InputError(f"key 'statement': it has {len(scope.terms)} different terms: use at most {MAX_TERMS}")

    is_equality = relation == "=="
    part = Part(
        name="statement" if keys.statement else "tail",
        left=left,
        right=right,
        # `rank_needs` say that each rank in the texts is a whole number from 1 to n, or to n - 1 for a spacing.
        where=sp.And(*conditions, *scope.rank_needs),
        equality=is_equality,
        defined=_where_defined(scope, sp.Tuple(left, right, *conditions), hazard_may_vanish),
        relation="<=" if is_equality else relation,
        mentions=_typed_symbols(scope),
    )
    # The paper's default values of the parameters divide by L, so only a claim of the paper's own kind keeps them.
    is_like_the_papers_tails = (
        assumes == NAMED_CLASSES[_DEFAULT_CLASS] and isinstance(part.left, Tail) and scope.estimator != "linear"
    )
    part = with_default_values(part, list(own_parameters.values()), keep_default_sweep=is_like_the_papers_tails)
    return Claim(
        id=keys.id.strip(),
        title="",
        setting=inferred_setting(part, scope),
        parts=(part,),
        assumes=assumes,
        origin="user",
        command=keys.command(),
    )


def _own_parameters(keys: ClaimKeys) -> dict[str, sp.Symbol]:
    """Return a symbol for each parameter that the claim introduces, by the name that is typed for it.

    SymPy is told only that it is real. Its range is a condition of the claim, like any other.
    """
    names = [name for name, _ in keys.free]
    if keys.undeclared_constant is not None:
        names.append(keys.undeclared_constant)
    return {name: sp.Symbol(STANDARD_PARAMETERS.get(name, name), real=True) for name in names}


def _read_conditions(keys: ClaimKeys, scope: Scope, own_parameters: Mapping[str, sp.Symbol]) -> list[sp.Basic]:
    """Read `where`, and then the range of each parameter of `free`."""
    conditions = []
    if keys.where:
        conditions.append(scope.condition("where", keys.where))
    for name, text in keys.free:
        parameter_range = scope.condition(f"free.{name}", text)
        allows_every_value = parameter_range is sp.true
        if not parameter_range.has(own_parameters[name]) and not allows_every_value:
            raise InputError(f"key 'free.{name}': {quoted(text)} does not mention {name}: give its range")
        conditions.append(parameter_range)
    return conditions


def _read_inequality(keys: ClaimKeys, scope: Scope) -> Inequality:
    """Read `statement`, or else the shorthand of `tail`, `radius` and `bound`."""
    if keys.statement:
        return scope.statement(keys.statement)
    radius = scope.number("radius", str(keys.radius))
    bound = scope.number("bound", str(keys.bound))
    tail = TAILS[str(keys.tail).strip()]
    return Inequality(tail(radius), "<=", bound)


def _check_each_let(keys: ClaimKeys, own_parameters: Mapping[str, sp.Symbol]) -> None:
    """Read each text of `let` by itself, so that a mistake in it is refused even if nothing uses its name.

    Each is read in a scope that is then thrown away, as if it stood inside one P or E.
    """
    for name, text in keys.let:
        scope = Scope(keys.estimator_name, own_parameters, dict(keys.let), open_names=[name], nesting=1)
        with scope.reader(f"let.{name}", text) as reader:
            if reader.is_condition(reader.root):
                reader.condition(reader.root)
            else:
                reader.expression(reader.root)


def _typed_symbols(scope: Scope) -> frozenset[sp.Symbol]:
    """Return the symbols of the texts, with each of the paper's constants replaced by those of its formula."""
    return frozenset(expanded(sp.Tuple(*scope.mentioned, *scope.terms)).free_symbols)


def _where_defined(scope: Scope, simplified: sp.Basic, hazard_may_vanish: bool) -> sp.Basic:
    """Return the condition under which the texts are defined as they were typed.

    `simplified` holds the sides and the conditions as SymPy left them. A term that is still there guards itself when
    it is evaluated, so v_l, `mean` and `sd` need a condition here only if they were cancelled.
    """
    # `scope.needs` are what the typed operations ask for, such as that a divisor is not 0.
    needs = [expanded(need) for need in scope.needs]
    if v_l in scope.mentioned and not simplified.has(v_l):
        needs.append(k > 1)

    divides_by_L = bool(scope.mentioned & {v_r, v_l, c_r})
    if divides_by_L and hazard_may_vanish:
        needs.append(L_or_zero > 0)

    mentions_the_papers_bias = bool(scope.mentioned & {b, w_n})
    if mentions_the_papers_bias and scope.estimator != "paper":
        needs.append(n * (1 - tau) >= 1)  # so that the paper's rank ⌊n(1 - tau)⌋ exists

    for moment in scope.terms & {terms.mean, terms.sd}:
        if not simplified.has(moment):
            needs.append(sp.Eq(terms.Finite(moment), 1))
    return sp.And(*needs)


@dataclass(frozen=True)
class _ClaimAtConstant:
    """A claim as a function of its constant. It is a class and not a closure so that it can be sent to workers."""

    keys: ClaimKeys

    def __call__(self, value: Fraction | None) -> Claim:
        """Return the claim with its constant at this value, or for None, with the constant as a parameter."""
        return _parsed_claim(self.keys.with_constant_at(value))


def _constant(keys: ClaimKeys, name: str) -> Constant:
    """Describe the constant for `tighten`. It is refused if `let` makes it a formula, or if nothing mentions it."""
    let = dict(keys.let)
    stated = Scope(let=let).number(f"let.{name}", name) if name in let else None
    if stated is not None and not stated.is_number:
        raise InputError(f"key 'constant': {name!r} is a formula in `let`: give it a number there, or leave it out")

    claim_at = _ClaimAtConstant(keys)
    (part,) = claim_at(None).parts
    if name not in {symbol.name for symbol in part.symbols}:
        raise InputError(f"key 'constant': the claim does not mention {quoted(name)}: name a symbol that it uses")

    return Constant(
        name=name,
        stated=None if stated is None else _as_fraction(stated),
        has_range=name in dict(keys.free),
        given=claim_at,
    )


def _as_fraction(number: sp.Expr) -> Fraction:
    """Return a number exactly if it is rational, and else rounded."""
    if number.is_Rational:
        return Fraction(number.p, number.q)
    *_, narrowest_ball = enclosures(number)
    return rounded(fraction(narrowest_ball), _DIGITS_OF_STATED_CONSTANT)
