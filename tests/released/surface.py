"""Lists what a release offers to programs: names, parameters, flags and JSON keys.

`test_surface.py` compares today's code with the lists that were recorded from each release. They are found by
inspecting and running the release itself, so they do not depend on what its manual says.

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
from typing import NamedTuple

_ONE_LAW = "--dist exponential(1) --n 10"
_ARMS = "--arms exponential(1) --arms exponential(3) --m 1 --tau 0.5"
COMMANDS = (
    f"lemma1 {_ONE_LAW} --k 2 --gamma 1 --gamma 3000",
    "lemma1 --dist gamma(2,1) --n 10 --k 2 --gamma 1",
    f"theorem2 {_ONE_LAW} --tau 0.5 --gamma 1",
    "theorem3 --dist absgauss(9,1) --n 6 --k 6 --lambda 10",
    f"theorem4 {_ARMS} --budget 100",
    "list",
    "distributions",
    f"constants {_ONE_LAW} --tau 0.5 --symbolic",
    f"compare {_ONE_LAW}",
    f"bandit {_ARMS} --budget 100 --runs 10 --symbolic",
    "bandit --data examples/rewards.csv --m 1 --tau 0.5 --budget 100 --runs 10",
    f"plan {_ARMS} --delta 0.3 --runs 500 --all-arguments",
    "reproduce --runs 1",
    "search theorem7",
    f"check --tail order-right --radius 0 --bound 1/100 {_ONE_LAW} --k 2",
    "steps theorem3 theorem1",
    "errata rank-zero",
    "report theorem7 --out {folder}",
    f"check --statement Var(X(k))<=2/(k*L**2) {_ONE_LAW} --k 2",
    "check --statement E(X(1))<=mean+sd*sqrt(2*log(n)) --laws ihr",
    "tighten --statement mean>=c*quantile(1/2) --laws nonnegative-ihr --constant c",
    "steps lemma2 --lemmas",
    f"bandit {_ARMS} --budget 1000 --runs 100 --rare",
    "plan --data examples/rewards.csv --column current --column compact --m 1 --tau 0.5 --delta 0.1 --runs 500",
    "report --data examples/rewards.csv --m 2 --out {folder}",
)
"""Commands whose JSON keys are recorded. The text of each is its key in the record, so it must not change."""

NAMED_IN_THE_MANUAL = {
    "verify.claims.base": ["Quantity"],
    "verify.claims.definitions": ["unfolded"],
}
"""Names that a released manual uses, outside the modules that are offered whole."""


class Parameter(NamedTuple):
    """One parameter of a function. `kind` is the name that `inspect` gives it, such as KEYWORD_ONLY."""

    name: str
    kind: str
    has_default: bool


def parameters(function):
    """Return a function's parameters, or None if Python cannot tell its signature."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return None
    return [
        Parameter(name, parameter.kind.name, parameter.default is not parameter.empty)
        for name, parameter in signature.parameters.items()
    ]


def _names_defined_in(module):
    """Yield the names that a module's top-level statements define or assign. Names that it imports are left out."""
    if module.__spec__.origin is None:  # an old path, which only forwards to another module
        return
    for statement in ast.parse(Path(module.__file__).read_bytes()).body:
        match statement:
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                yield name
            case ast.AST(targets=targets):
                for target in targets:
                    yield from _names_in(target)
            case ast.AST(target=target):
                yield from _names_in(target)


def _names_in(target):
    return [node.id for node in ast.walk(target) if isinstance(node, ast.Name)]


def _is_public(name):
    return not name.startswith("_")


def _is_ours(value):
    package, _, _ = getattr(value, "__module__", "").partition(".")
    return package in ("bounds", "simulations", "verify")


def _entries(path, value):
    """Yield a name's path with its parameters or None, and then the same for each member if it names a class."""
    is_function = callable(value) and inspect.isfunction(inspect.unwrap(value))
    has_our_signature = _is_ours(value) and (is_function or inspect.isclass(value))
    yield path, parameters(value) if has_our_signature else None
    if inspect.isclass(value):
        yield from _member_entries(path, value)


def _member_entries(path, cls):
    """Yield the public methods, attributes and fields that a class has from itself or from a base class of ours."""
    is_sympy_class = hasattr(cls, "default_assumptions")
    for base in filter(_is_ours, cls.__mro__):
        for name, member in vars(base).items():
            is_added_by_sympy = is_sympy_class and name.startswith(("is_", "default_assumptions"))
            if _is_public(name) and not is_added_by_sympy:
                is_method = inspect.isroutine(member) and not isinstance(member, cached_property)
                yield f"{path}.{name}", parameters(getattr(cls, name)) if is_method else None
        if dataclasses.is_dataclass(base):
            for field in dataclasses.fields(base):
                if _is_public(field.name):
                    yield f"{path}.{field.name}", None


def names():
    """Return a map from `module:name` to its parameters or None, for what each released module defines or exports."""
    modules = ["verify.claim", "verify.quantities", "verify.claims", "verify.claims.quantities", "verify.claims.terms"]
    for package in map(import_module, ("bounds", "simulations")):
        modules += [module.name for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")]
    offered = {"verify": import_module("verify").__all__, **NAMED_IN_THE_MANUAL}
    for module in map(import_module, modules):
        offered[module.__name__] = sorted({*_names_defined_in(module), *getattr(module, "__all__", ())})
    entries = {}
    for module, module_names in offered.items():
        for name in filter(_is_public, module_names):
            entries |= _entries(f"{module}:{name}", getattr(import_module(module), name))
    return entries


def _spellings(option):
    """Return each flag of a Click option, followed by "=" if it takes a value and by "..." if it can be repeated."""
    takes_a_value = not getattr(option, "is_flag", False)
    can_be_repeated = option.multiple or option.nargs < 0
    suffix = ("=" if takes_a_value else "") + ("..." if can_be_repeated else "")
    return [flag + suffix for flag in (*option.opts, *option.secondary_opts)]


def flags():
    """Return a map from each command to its flags, as in "--json", "--m=" and "--arms=..."."""
    from verify import claim_ids
    from verify.cli import cli

    commands = {name: cli.get_command(None, name) for name in (*cli.commands, *claim_ids())}
    return {
        name: sorted(flag for option in command.params for flag in _spellings(option))
        for name, command in commands.items()
    }


def key_paths(value, path=""):
    """Return the dotted path of every key in a JSON value. The items of a list all share the list's path."""
    paths = set()
    if isinstance(value, dict):
        for key, item in value.items():
            paths.add(f"{path}.{key}")
            paths |= key_paths(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            paths |= key_paths(item, path)
    return paths


def keys(command):
    """Run a command, and return every path of keys in its JSON and in any results.json that it writes."""
    from verify.cli import run

    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()) as output:
        name, *arguments = shlex.split(command.format(folder=shlex.quote(folder)))
        if "--jobs=" in flags()[name]:
            arguments += ["--jobs", "1"]
        run([name, *arguments, "--json"])
        stored = [json.loads(path.read_bytes()) for path in Path(folder).glob("results.json")]
    return sorted(key_paths(json.loads(output.getvalue())) | key_paths(stored, "results.json"))


def _section_as_json(title, section):
    """Write a section with one entry to a line, so that two records can be compared with diff."""
    lines = [f"{json.dumps(key)}: {json.dumps(entry)}" for key, entry in section.items()]
    return f'"{title}": {{\n' + ",\n".join(lines) + "\n}"


def main():
    sys.path.insert(0, "")  # the release in the current folder, and not the checkout that holds this file
    sections = {"names": names(), "flags": flags(), "keys": {command: keys(command) for command in COMMANDS}}
    print("{" + ",\n".join(_section_as_json(title, section) for title, section in sections.items()) + "}")


if __name__ == "__main__":
    main()
