"""What a release offers to programs: names, parameters, flags and JSON keys.

To record a release, run this file from a checkout of it, and keep the output beside this file. First add
its new commands to `COMMANDS`, and the new names of its manual to `NAMED_IN_THE_MANUAL`.

    python -P PATH/TO/surface.py > VERSION.json
"""

import ast
import contextlib
import dataclasses
import inspect
import io
import json
import pkgutil
import shlex
import sys
import tempfile
from functools import cached_property
from importlib import import_module
from pathlib import Path

_ONE = "--dist exponential(1) --n 10"
_ARMS = "--arms exponential(1) --arms exponential(3) --m 1 --tau 0.5"
COMMANDS = (
    f"lemma1 {_ONE} --k 2 --gamma 1 --gamma 3000",
    "lemma1 --dist gamma(2,1) --n 10 --k 2 --gamma 1",
    f"theorem2 {_ONE} --tau 0.5 --gamma 1",
    "theorem3 --dist absgauss(9,1) --n 6 --k 6 --lambda 10",
    f"theorem4 {_ARMS} --budget 100",
    "list",
    "distributions",
    f"constants {_ONE} --tau 0.5 --symbolic",
    f"compare {_ONE}",
    f"bandit {_ARMS} --budget 100 --runs 10 --symbolic",
    "bandit --data examples/rewards.csv --m 1 --tau 0.5 --budget 100 --runs 10",
    f"plan {_ARMS} --delta 0.3 --runs 500 --all-arguments",
    "reproduce --runs 1",
    "search theorem7",
    f"check --tail order-right --radius 0 --bound 1/100 {_ONE} --k 2",
    "steps theorem3 theorem1",
    "errata rank-zero",
    "report theorem7 --out {folder}",
    f"check --statement Var(X(k))<=2/(k*L**2) {_ONE} --k 2",
    "check --statement E(X(1))<=mean+sd*sqrt(2*log(n)) --laws ihr",
    "tighten --statement mean>=c*quantile(1/2) --laws nonnegative-ihr --constant c",
    "steps lemma2 --lemmas",
    f"bandit {_ARMS} --budget 1000 --runs 100 --rare",
    "plan --data examples/rewards.csv --column current --column compact --m 1 --tau 0.5 --delta 0.1 --runs 500",
    "report --data examples/rewards.csv --m 2 --out {folder}",
)

NAMED_IN_THE_MANUAL = {
    "verify.claims.base": ["Quantity"],
    "verify.claims.definitions": ["unfolded"],
}
"""Names that a released manual uses, outside the modules that are offered whole."""


def parameters(function):
    """Each as [name, kind, whether it has a default]."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[p.name, p.kind.name, p.default is not p.empty] for p in found]


def _assigned(body):
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        for target in getattr(node, "targets", None) or [getattr(node, "target", None)]:
            yield from (name.id for name in ast.walk(target) if isinstance(name, ast.Name)) if target else ()


def _ours(value):
    return getattr(value, "__module__", "").partition(".")[0] in ("bounds", "simulations", "verify")


def _entries(path, value):
    function = inspect.isfunction(inspect.unwrap(value)) if callable(value) else False
    yield path, parameters(value) if _ours(value) and (function or inspect.isclass(value)) else None
    for base in filter(_ours, value.__mro__ if inspect.isclass(value) else ()):
        for name, member in vars(base).items():
            from_sympy = hasattr(value, "default_assumptions") and name.startswith(("is_", "default_assumptions"))
            if name[0] != "_" and not from_sympy:
                method = inspect.isroutine(member) and not isinstance(member, cached_property)
                yield f"{path}.{name}", parameters(getattr(value, name)) if method else None
        for field in dataclasses.fields(base) if dataclasses.is_dataclass(base) else ():
            if field.name[0] != "_":
                yield f"{path}.{field.name}", None


def names():
    """From `module:name` to its parameters, for what each released module defines or exports."""
    modules = ["verify.claim", "verify.quantities", "verify.claims", "verify.claims.quantities", "verify.claims.terms"]
    for package in map(import_module, ("bounds", "simulations")):
        modules += [found.name for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")]
    offered = {"verify": import_module("verify").__all__, **NAMED_IN_THE_MANUAL}
    for module in map(import_module, modules):
        defined = _assigned(ast.parse(Path(module.__file__).read_bytes()).body)
        offered[module.__name__] = sorted({*defined, *getattr(module, "__all__", ())})
    found = {}
    for module, public in offered.items():
        for name in (name for name in public if name[0] != "_"):
            found |= _entries(f"{module}:{name}", getattr(import_module(module), name))
    return found


def flags():
    """For each command, its options, each with whether it takes a value and whether it can be repeated."""
    from verify import claim_ids
    from verify.cli import cli

    commands = {name: cli.get_command(None, name) for name in (*cli.commands, *claim_ids())}
    return {
        name: sorted(
            f"{flag}{'' if getattr(p, 'is_flag', False) else '='}{'...' * (p.multiple or p.nargs < 0)}"
            for p in command.params
            for flag in (*p.opts, *p.secondary_opts)
        )
        for name, command in commands.items()
    }


def key_paths(value, path=""):
    if isinstance(value, dict):
        return {found for key, item in value.items() for found in (f"{path}.{key}", *key_paths(item, f"{path}.{key}"))}
    return {found for item in value for found in key_paths(item, path)} if isinstance(value, list) else set()


def keys(command):
    """Every path of keys in the command's JSON, and in the results.json that it writes."""
    from verify.cli import run

    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()) as out:
        words = shlex.split(command.format(folder=shlex.quote(folder)))
        jobs = ["--jobs", "1"] * ("--jobs=" in flags()[words[0]])
        run([*words, *jobs, "--json"])
        stored = [json.loads(path.read_bytes()) for path in Path(folder).glob("results.json")]
    return sorted(key_paths(json.loads(out.getvalue())) | key_paths(stored, "results.json"))


if __name__ == "__main__":
    sys.path.insert(0, "")
    sections = {"names": names(), "flags": flags(), "keys": {command: keys(command) for command in COMMANDS}}
    blocks = (
        f'"{title}": {{\n' + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in section.items()) + "\n}"
        for title, section in sections.items()
    )
    print("{" + ",\n".join(blocks) + "}")
