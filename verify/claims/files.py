"""A user's own tail claims, from a TOML file or from Python."""

import tomllib
from pathlib import Path
from typing import Any

import sympy as sp

from bounds.constants import expanded
from bounds.errors import InputError, quoted, unknown
from bounds.formulas.parse import Reader, normalised
from bounds.symbols import L, b, c_r, epsilon, gamma, h_q, k, n, tau, v_l, v_r, w_n
from simulations.decoding import decode
from verify.claims import ASSUMPTION_1, Claim, Levels, Part, Ranks, quantities

MAX_BYTES = 10**6
MAX_CLAIMS = 200
_MAX_ID = 100

_TAILS = {
    "order-right": quantities.OrderRight,
    "order-left": quantities.OrderLeft,
    "quantile-right": quantities.QuantileRight,
    "quantile-left": quantities.QuantileLeft,
}
_SYMBOLS = {symbol.name: symbol for symbol in (n, k, tau, gamma, epsilon, L, b, w_n, v_r, v_l, c_r, h_q)}
_NEED_TAU = {tau, b, w_n, h_q}
_REQUIRED = ("id", "tail", "radius", "bound")


def tail_claim(tail: str, radius: str, bound: str, where: str | None = None, id: str = "claim") -> Claim:
    """The claim that P(deviation >= radius) <= bound, for every law under Assumption 1.

    >>> tail_claim("order-left", "sqrt(2*v_l*gamma)", "exp(-gamma)").parts[0].condition
    k > 1
    """

    needs: list[sp.Basic] = []

    def read(key: str, text: str) -> Any:
        try:
            reader = Reader(text, _SYMBOLS)
            found = reader.condition(reader.root) if key == "where" else reader.expression(reader.root)
        except InputError as error:
            raise InputError(f"claim {quoted(id)}, key {key!r}: {error}") from None
        if found.has(sp.Piecewise, sp.ITE):
            raise InputError(
                f"claim {quoted(id)}, key {key!r}: write cases with min and max, or as claims with `where`"
            )
        needs.extend(map(expanded, reader.needs))
        if v_l in reader.mentioned and not found.has(v_l):
            needs.append(k > 1)
        return found

    if tail not in _TAILS:
        raise InputError(f"claim {quoted(id)}, key 'tail': {unknown('tail', tail, _TAILS)}")
    condition = sp.true if where is None else read("where", where)
    sides = _TAILS[tail](read("radius", radius)), read("bound", bound)
    part = Part("tail", *sides, condition, defined=sp.And(*needs))
    by_level = _TAILS[tail].about_quantile or part.symbols & _NEED_TAU
    options = {"id": id, "tail": tail, "radius": radius, "bound": bound, "where": where}
    command = (
        "check",
        *(
            f"--{key}={' '.join(text.split()) if key == 'id' else normalised(text)}"
            for key, text in options.items()
            if text is not None
        ),
    )
    setting = Levels(sizes=(10, 1000, 10**6)) if by_level else Ranks(sizes=(2, 20, 10**6))
    return Claim(id, "", setting, (part,), (ASSUMPTION_1,), origin="user", command=command)


def load_claims(path: Path | str) -> list[Claim]:
    """The claims of a TOML file: a `[[claim]]` table for each."""
    file = Path(path)
    try:
        if not file.is_file() or file.stat().st_size > MAX_BYTES:
            raise InputError("no such file, or it is larger than 1 MB: check the path")
        return _claims(tomllib.loads(decode(file.read_bytes())[0]))
    except OSError as error:
        raise InputError(f"cannot read {file} ({error.strerror}): check its permissions") from None
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(
            f'{file} is not valid TOML ({error}): write each line as key = "text", in plain quotes'
        ) from None


def _claims(document: dict[str, Any]) -> list[Claim]:
    for key in document.keys() - {"claim"}:
        raise InputError(f"unknown key {quoted(key)} at the top: start each claim with a line [[claim]]")
    tables = document.get("claim")
    if (
        not isinstance(tables, list)
        or not 0 < len(tables) <= MAX_CLAIMS
        or not all(isinstance(t, dict) for t in tables)
    ):
        raise InputError(f"give from 1 to {MAX_CLAIMS} claims, each starting with a line [[claim]]")
    claims: dict[str, Claim] = {}
    for number, table in enumerate(tables, start=1):
        name = f"claim {quoted(table['id'])}" if "id" in table else f"claim number {number}"
        for key, value in table.items():
            if key not in (*_REQUIRED, "where"):
                raise InputError(f"{name}: {unknown('key', key, (*_REQUIRED, 'where'))}")
            if not isinstance(value, str | int | float) or isinstance(value, bool) or not str(value).strip():
                raise InputError(f"{name}, key {key!r}: give text in quotes that is not empty")
        for key in _REQUIRED:
            if key not in table:
                raise InputError(f"{name}, key {key!r} is missing: add it")
        claim = tail_claim(**{key: str(value).strip() for key, value in table.items()})
        if claim.id in claims or len(claim.id) > _MAX_ID or not claim.id.isprintable():
            raise InputError(f"{name}, key 'id': give each claim its own id, of at most {_MAX_ID} printable characters")
        claims[claim.id] = claim
    return list(claims.values())
