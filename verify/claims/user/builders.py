"""A user's claim, from the texts of its keys. Claim files, Python and the command line all come through here."""

import keyword
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import sympy as sp

from bounds.balls import fraction
from bounds.constants import expanded
from bounds.errors import InputError, quoted, unknown
from bounds.estimators import ESTIMATORS
from bounds.formulas.constant_values import enclosures
from bounds.formulas.parse import normalised
from bounds.laws.families import FAMILIES
from bounds.numbers import Number, rounded, spelled
from bounds.symbols import L_or_zero, b, c_r, h_q, k, n, tau, v_l, v_r, w_n
from verify.claims import quantities, terms
from verify.claims.assumptions import ASSUMPTION_1, NAMED_CLASSES, Assumption, Listed
from verify.claims.bodies import body_of
from verify.claims.claim import Claim, Constant, Part
from verify.claims.definitions import in_general
from verify.claims.parsing import BEYOND_ASSUMPTION_1, ELEMENTARY, FUNCTIONS, GREEK, SYMBOLS, KeyedError, Scope
from verify.claims.settings import Laws, Levels, Ranks, Setting
from verify.claims.user.free_parameters import centre, limits_of, own_values, standard_values

MAX_NAMES, MAX_FREE, MAX_LAWS, MAX_TERMS = 30, 4, 30, 12
_MAX_NAME = 30

TAILS = {
    "order-right": quantities.OrderRight,
    "order-left": quantities.OrderLeft,
    "quantile-right": quantities.QuantileRight,
    "quantile-left": quantities.QuantileLeft,
}
_MAY_BE_FREE = {"gamma": "gamma", "epsilon": "epsilon", "lam": "lambda"}
_TAKEN = {*SYMBOLS, *FUNCTIONS, *ELEMENTARY, *GREEK, "pi", "e", "inf", "nan", "b_upper", "spread", centre.name}

Pairs = tuple[tuple[str, str], ...]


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
    """The claim with these keys, which are those of a claim file.

    >>> claim_from("Var(X(k)) <= k*E(S(k)**2)", where="2*k <= n", laws="continuous").setting.shape
    ('n', 'k', 'tau')
    """
    try:
        texts = {"statement": statement, "where": where, "estimator": estimator, "constant": constant, "tail": tail}
        given = {
            key: _text(key, text)
            for key, text in (texts | {"radius": radius, "bound": bound}).items()
            if text is not None
        }
        listed = None if laws is None else _texts(laws)
        return _Source(
            _text("id", id), let=_pairs("let", let), free=_pairs("free", free), laws=listed, **given
        ).stated()
    except InputError as error:
        raise InputError(f"claim {quoted(id)}, {error}") from None


def tail_claim(tail: str, radius: str, bound: str, where: str | None = None, id: str = "claim") -> Claim:
    """The claim that P(deviation >= radius) <= bound, for every law under Assumption 1.

    >>> tail_claim("order-left", "sqrt(2*v_l*gamma)", "exp(-gamma)").parts[0].condition
    k > 1
    """
    return claim_from(id=id, where=where, tail=tail, radius=radius, bound=bound)


def class_of_laws(laws: str | Iterable[str]) -> tuple[Assumption, ...]:
    """What the key `laws` of a claim stands for: a named class, or a list of distributions with * for any value."""
    return _assumptions(_texts(laws))


def _assumptions(texts: Sequence[str]) -> tuple[Assumption, ...]:
    if len(texts) == 1 and texts[0].lower() in NAMED_CLASSES:
        return NAMED_CLASSES[texts[0].lower()]
    for text in texts:
        if text.lower() in NAMED_CLASSES:
            raise InputError(f"{quoted(text)} is a class: give it alone, or list laws only")
        if "(" not in text and text not in FAMILIES:
            raise InputError(f'{unknown("class", text, NAMED_CLASSES)} (or list laws, as in ["gamma(*,1)"])')
    return (Listed.of(texts),)


def _text(key: str, value: Any) -> str:
    if not isinstance(value, str | int | float | Fraction) or isinstance(value, bool) or not str(value).strip():
        raise InputError(f"key {key!r}: give text in quotes that is not empty")
    return str(value)


def _texts(laws: Any) -> tuple[str, ...]:
    listed = (
        [laws] if isinstance(laws, str) or not isinstance(laws, Iterable) or isinstance(laws, Mapping) else list(laws)
    )
    if not 0 < len(listed) <= MAX_LAWS:
        raise InputError(f"key 'laws': name a class, or list from 1 to {MAX_LAWS} laws")
    return tuple(_text("laws", text).strip() for text in listed)


def _pairs(key: str, table: Any) -> Pairs:
    most, example = (MAX_NAMES, '{ d = "n/2" }') if key == "let" else (MAX_FREE, '{ a = "0 < a < 1" }')
    if table is not None and not (isinstance(table, Mapping) and len(table) <= most):
        raise InputError(f"key {key!r}: give a table of at most {most} names, such as {example}")
    pairs = tuple(
        (unicodedata.normalize("NFKC", str(name)), _text(f"{key}.{name}", text)) for name, text in (table or {}).items()
    )
    for name, _ in pairs:
        _check_name(key, name)
    return pairs


def _check_name(key: str, name: str) -> None:
    if not name.isidentifier() or keyword.iskeyword(name) or len(name) > _MAX_NAME or name[0] == "_":
        raise InputError(f"key {key!r}: {quoted(name)} is not a name: use up to {_MAX_NAME} letters, digits and _")
    if name in _TAKEN and not (key == "free" and name in _MAY_BE_FREE):
        raise InputError(f"key {key!r}: {name!r} already has a meaning in the language: choose another name")


@dataclass(frozen=True)
class _Source:
    """The keys of one claim, as text."""

    id: str
    statement: str | None = None
    tail: str | None = None
    radius: str | None = None
    bound: str | None = None
    where: str | None = None
    let: Pairs = ()
    free: Pairs = ()
    estimator: str | None = None
    laws: tuple[str, ...] | None = None
    constant: str | None = None

    def stated(self) -> Claim:
        self._check_keys()
        claim, name = self.claim(), self.constant and self.constant.strip()
        if name is None:
            return claim
        value = Scope(let=dict(self.let)).number(f"let.{name}", name) if name in dict(self.let) else None
        if value is not None and not value.is_number:
            raise InputError(f"key 'constant': {name!r} is a formula in `let`: give it a number there, or leave it out")
        if name not in {symbol.name for symbol in self.given(None).parts[0].symbols}:
            raise InputError(f"key 'constant': the claim does not mention {quoted(name)}: name a symbol that it uses")
        stated = None if value is None else _as_fraction(value)
        return replace(claim, constant=Constant(name, stated, name in dict(self.free), self.given))

    def given(self, value: Fraction | None) -> Claim:
        """The claim with its constant at this value, or with None, as a parameter."""
        name = str(self.constant).strip()
        let = tuple(pair for pair in self.let if pair[0] != name)
        free, ranges = tuple(pair for pair in self.free if pair[0] != name), [dict(self.free).get(name), self.where]
        where = " and ".join(f"({text})" for text in ranges if text) if ranges[0] else self.where
        if value is None:
            return replace(self, let=let, free=free, where=where).claim()
        return replace(self, let=(*let, (name, spelled(value))), free=free, where=where, constant=None).claim()

    def _check_keys(self) -> None:
        short = {"tail": self.tail, "radius": self.radius, "bound": self.bound}
        if self.statement is not None and any(short.values()):
            raise InputError("key 'statement' takes the place of 'tail', 'radius' and 'bound': give it or them")
        for key in () if self.statement else [key for key in short if not short[key]]:
            missing = key if any(short.values()) else "statement"
            raise InputError(f"key {missing!r} is missing: add it")
        for key, value, known in (("tail", self.tail, TAILS), ("estimator", self.estimator, ESTIMATORS)):
            if value is not None and value.strip() not in known:
                raise InputError(f"key {key!r}: {unknown(key, value, known)}")
        for name in dict(self.let).keys() & dict(self.free).keys():
            raise InputError(f"key 'free': {name!r} is in `let` too: keep one of them")
        if self.constant:
            _check_name("constant", self.constant.strip())

    def claim(self) -> Claim:
        estimator, opened = (self.estimator or "paper").strip(), self.constant and self.constant.strip()
        names = [name for name, _ in self.free] + [opened] * bool(opened and opened not in dict(self.let + self.free))
        own = {name: sp.Symbol(_MAY_BE_FREE.get(name, name), real=True) for name in map(str, names)}
        assumes = self._assumes()
        hazard_may_vanish = ASSUMPTION_1 not in assumes
        scope = Scope(estimator, {**BEYOND_ASSUMPTION_1, **own} if hazard_may_vanish else own, dict(self.let))
        where = [scope.condition("where", self.where)] if self.where else []
        for name, text in self.free:
            where.append(found := scope.condition(f"free.{name}", text))
            if not found.has(own[name]) and found is not sp.true:
                raise InputError(f"key 'free.{name}': {quoted(text)} does not mention {name}: give its range")
        if self.statement:
            left, relation, right = scope.statement(self.statement)
        else:
            radius, right = scope.number("radius", str(self.radius)), scope.number("bound", str(self.bound))
            left, relation = TAILS[str(self.tail).strip()](radius), "<="
        self._check_unused(own)
        if len(scope.terms) > MAX_TERMS:
            raise InputError(f"key 'statement': it has {len(scope.terms)} different terms: use at most {MAX_TERMS}")
        part = Part(
            "statement" if self.statement else "tail",
            left,
            right,
            sp.And(*where, *scope.rank_needs),
            equality=relation == "==",
            defined=_defined(scope, sp.Tuple(left, right, *where), hazard_may_vanish),
            relation=relation.replace("==", "<="),
            mentions=_typed_symbols(scope),
        )
        part = _with_parameters(part, list(own.values()), scope, assumes == NAMED_CLASSES["assumption-1"])
        return Claim(
            self.id.strip(), "", _setting(part, scope), (part,), assumes, origin="user", command=self._command()
        )

    def _check_unused(self, own: Mapping[str, sp.Symbol]) -> None:
        """A slip in a name of `let` is refused even if nothing uses that name."""
        for name, text in self.let:
            scope = Scope((self.estimator or "paper").strip(), own, dict(self.let), open_names=[name], nesting=1)
            with scope.reader(f"let.{name}", text) as reader:
                (reader.condition if reader.is_condition(reader.root) else reader.expression)(reader.root)

    def _assumes(self) -> tuple[Assumption, ...]:
        try:
            return _assumptions(self.laws or ("assumption-1",))
        except InputError as error:
            raise KeyedError(f"key 'laws': {error}") from None

    def _command(self) -> tuple[str, ...]:
        words = ["check", f"--id={' '.join(self.id.split())}"]
        for key in ("statement", "tail", "radius", "bound", "where", "estimator"):
            words += [f"--{key}={normalised(text)}" for text in [getattr(self, key)] if text is not None]
        words += [f"--{key}={name}={normalised(text)}" for key in ("let", "free") for name, text in getattr(self, key)]
        words += [f"--laws={normalised(text)}" for text in self.laws or ()]
        opened = self.constant and self.constant.strip() not in dict(self.let + self.free)
        return (*words, *([f"--constant={str(self.constant).strip()}"] if opened else []))


def _as_fraction(constant: sp.Expr) -> Fraction:
    """Exactly if it is rational, and else to 15 digits."""
    if constant.is_Rational:
        return Fraction(constant.p, constant.q)
    *_, narrowest = enclosures(constant)
    return rounded(fraction(narrowest), 15)


def _typed_symbols(scope: Scope) -> frozenset[sp.Symbol]:
    """The symbols of the texts, with the paper's constants written out."""
    return frozenset(expanded(sp.Tuple(*scope.mentioned, *scope.terms)).free_symbols)


def _defined(scope: Scope, kept: sp.Basic, hazard_may_vanish: bool) -> sp.Basic:
    """All that the texts need in order to mean anything, even where SymPy has cancelled it."""
    needs = [expanded(need) for need in scope.needs]
    if v_l in scope.mentioned and not kept.has(v_l):
        needs.append(k > 1)
    if hazard_may_vanish and scope.mentioned & {v_r, v_l, c_r}:  # they divide by L
        needs.append(L_or_zero > 0)
    if scope.estimator != "paper" and scope.mentioned & {b, w_n}:  # b is about the paper's rank
        needs.append(n * (1 - tau) >= 1)
    for moment in scope.terms & {terms.mean, terms.sd}:  # a claim that mentions one is made only where it exists
        if not kept.has(moment):
            needs.append(sp.Eq(terms.Finite(moment), 1))
    return sp.And(*needs)


def _whole_parameters(own: Sequence[sp.Symbol], where: sp.Basic) -> set[str]:
    """The parameters that `where` allows only whole values. It also says that each rank is whole.

    So `X(r)` and `X(n - r)` make r whole. `X(a + d)` makes neither whole, and nor do `X(2*r)` and `X(r + n/2)`.
    """
    whole_terms = [
        term
        for clause in sp.And.make_args(where)
        if isinstance(clause, sp.Eq)
        for term, other in (clause.args, clause.args[::-1])
        if other in (sp.floor(term), sp.ceiling(term))
    ]
    integers: dict[sp.Symbol, sp.Dummy] = {}

    def is_forced(symbol: sp.Symbol) -> bool:
        rests = ((term - sign * symbol).xreplace(integers) for term in whole_terms for sign in (1, -1))
        return any(rest.is_integer and not rest.has(symbol) for rest in rests)

    # One that is whole may make another whole, so repeat until there is no new one.
    while forced := [symbol for symbol in own if symbol not in integers and is_forced(symbol)]:
        integers |= {symbol: sp.Dummy(integer=True) for symbol in forced}
    return {symbol.name for symbol in integers}


def _with_parameters(part: Part, own: Sequence[sp.Symbol], scope: Scope, usual_laws: bool) -> Part:
    """The part with the default values of its free parameters."""
    whole = _whole_parameters(own, part.where)
    plain = usual_laws and isinstance(part.left, quantities.Tail) and scope.estimator != "linear"
    sweep = {} if plain else standard_values(in_general(sp.Tuple(part.left, part.right)))
    free = {*own, *part.ranges}
    for symbol in own:
        limits = limits_of(symbol, sp.And(part.condition, part.defined), free)
        sweep[symbol] = own_values(*limits, symbol.name in whole, len(free))
    return replace(part, sweep=sweep, whole=frozenset(whole))


def _setting(part: Part, scope: Scope) -> Setting:
    """The claim ranges over only what it mentions."""
    estimator, estimates = scope.estimator, scope.terms & {terms.Q_hat}
    everything = in_general(sp.Tuple(*part.sides, part.condition, part.defined, *part.mentions, *estimates))
    bodies = [body_of(term.args[0], estimator) for term in sp.ordered(everything.atoms(terms.Functional))]
    pairs = any(str(symbol) in ("v", "s") for body in bodies for symbol in body.expr.free_symbols)
    ranked = everything.has(k, terms.Q_hat)
    focus = None if ranked else next((body.rank for body in bodies if body.rank.free_symbols <= {n, tau}), (n + 1) / 2)
    if everything.has(tau, b, h_q, terms.Q_hat):
        sizes = (10, 1000) if pairs else (10, 1000, 10**6)
        if ranked or everything.has(b):
            return Levels(estimator, sizes)
        return Levels("inverse-cdf", sizes if bodies or scope.ranks or everything.has(n) else (), focus)
    if ranked or bodies or scope.ranks or everything.has(n):
        sizes = (2, 10, 100) if pairs else (2, 20, 10**6)
        return Ranks(sizes if ranked else tuple(sorted({1, 3, 5, 50, *sizes})), focus=focus)
    return Laws()
