"""Writes docs/api.md from the signatures and docstrings of the public names. Run it with `make api-reference`.

A name is public if it is in the `__all__` of one of the `PUBLIC_MODULES`.
"""

import ast
import inspect
import re
import textwrap
from collections.abc import Iterator
from functools import cached_property
from importlib import import_module
from itertools import groupby, pairwise
from pathlib import Path
from types import ModuleType

from bounds.laws import Law
from bounds.order import OrderStatistic
from simulations.order.estimate import Estimate
from verify.claims import Assumption

PUBLIC_MODULES = ("verify", "verify.strategies", "verify.testing", "verify.claims", "bounds", "simulations")
RETURNED_CLASSES = (Law, OrderStatistic, Estimate)
"""Classes that a user gets from a public function, and never constructs."""

PAGE = Path(__file__).with_name("api.md")
LINE_LENGTH = 100

INTRODUCTION = """\
# API reference

These are the public functions and classes. A program that uses them keeps working in later releases.
Any other name is internal, though [the names of releases 0.1.0 and 0.7.0](architecture.md#what-is-public) still work.
[Python](python.md) is the guide to using them.

`make api-reference` generates this page from the docstrings, and the tests run every example on it. An example assumes
that you have imported the names of its module, as in `from verify import *`.
"""


def public_objects() -> Iterator[tuple[ModuleType, str, object]]:
    """Each public name, with the module that offers it and the object that it stands for."""
    for module in map(import_module, PUBLIC_MODULES):
        for name in sorted(module.__all__, key=str.lower):
            yield module, name, getattr(module, name)


def is_function(value: object) -> bool:
    """Whether this is a function, perhaps behind a decorator."""
    return callable(value) and not inspect.isclass(value) and inspect.isfunction(inspect.unwrap(value))


def call_signature(name: str, function: object) -> str:
    """`name(parameters)`, with the defaults. Annotations are left out: they print differently in each Python."""
    try:
        signature = inspect.signature(function)
    except ValueError:  # a class with a built-in constructor, such as an exception
        return name
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in signature.parameters.values()
        if parameter.name != "self"
    ]
    listed = str(inspect.Signature(parameters))
    listed = re.sub(r"<[^<>]*>", "...", listed)  # a default that has no literal form
    if len(name) + len(listed) <= LINE_LENGTH:
        return name + listed
    lines = ["   "]
    for parameter in listed[1:-1].split(", "):
        if len(lines[-1]) + len(parameter) > LINE_LENGTH:
            lines.append("   ")
        lines[-1] += f" {parameter},"
    return "\n".join([f"{name}(", *lines, ")"])


def code_language(paragraph: str) -> str | None:
    """The kind of code block that a paragraph of a docstring needs, or None if it is prose."""
    if paragraph.lstrip().startswith(">>>"):
        return "pycon"
    is_laid_out_by_indentation = re.search(r"^    ", paragraph, re.MULTILINE)
    return "text" if is_laid_out_by_indentation else None


def as_markdown(docstring: str) -> str:
    """Put examples, and lists that are laid out by indentation, into code blocks."""
    blocks = []
    for language, paragraphs in groupby(docstring.split("\n\n"), key=code_language):
        text = "\n\n".join(paragraphs)
        blocks.append(f"```{language}\n{text}\n```" if language else text)
    return "\n\n".join(blocks)


def documented_fields(cls: type) -> Iterator[tuple[str, str]]:
    """Each field of a class that is followed by a docstring. Python keeps those only in the source."""
    (definition,) = ast.parse(inspect.getsource(cls)).body
    for statement, following in pairwise(definition.body):
        match statement, following:
            case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(docstring))):
                yield name, docstring


def documented_methods(cls: type) -> Iterator[tuple[str, str]]:
    """Each property and method that the class itself defines and documents. A method is given with its parameters."""
    for name, member in vars(cls).items():
        is_property = isinstance(member, property | cached_property)
        if not (is_property or inspect.isroutine(member)) or not member.__doc__:
            continue
        call = name if is_property else " ".join(call_signature(name, getattr(cls, name)).split())
        yield call, member.__doc__


def member_list(cls: type) -> str:
    """A Markdown list of the class's public fields, properties and methods, each with its whole docstring."""
    items = []
    for member, docstring in (*documented_fields(cls), *documented_methods(cls)):
        if not member.startswith("_"):
            text = textwrap.indent(as_markdown(inspect.cleandoc(docstring)), "  ").lstrip()
            items.append(f"- `{member}`: {text}")
    return "\n".join(items)


def entry(name: str, value: object) -> list[str]:
    """The paragraphs about one public name."""
    if isinstance(value, Assumption):
        return [f"The `Assumption` that a law has {value.text}."]
    paragraphs = [f"```py\n{call_signature(name, value)}\n```", as_markdown(inspect.getdoc(value) or "")]
    if inspect.isclass(value):
        paragraphs.append(member_list(value))
    return [paragraph for paragraph in paragraphs if paragraph]


def page() -> str:
    """The whole of docs/api.md. An object with two public names is described under the first."""
    links_by_module: dict[str, list[str]] = {}
    sections = []
    first_paths: dict[int, str] = {}
    for module, name, value in public_objects():
        path = f"{module.__name__}.{name}"
        if module.__name__ not in links_by_module:
            sections.append(f"## {module.__name__}")
        links_by_module.setdefault(module.__name__, []).append(f"[`{name}`]({anchor(path)})")
        sections.append(f"### {path}")
        first_path = first_paths.setdefault(id(inspect.unwrap(value)), path)
        if first_path == path:
            sections += entry(name, value)
        else:
            sections.append(f"The same as [`{first_path}`]({anchor(first_path)}).")
    rows = [f"| `{module}` | {', '.join(links)} |" for module, links in links_by_module.items()]

    sections.append("## Classes that these functions return")
    for cls in RETURNED_CLASSES:
        sections += [f"### {cls.__name__}", as_markdown(inspect.getdoc(cls) or ""), member_list(cls)]
    links = [f"[`{cls.__name__}`]({anchor(cls.__name__)})" for cls in RETURNED_CLASSES]
    rows.append(f"| Returned by these | {', '.join(links)} |")

    contents = "\n".join(["| Module | Names |", "|---|---|", *rows])
    return "\n\n".join([INTRODUCTION.rstrip(), contents, *sections]) + "\n"


def anchor(path: str) -> str:
    """The link to a heading, as GitHub forms it."""
    return "#" + path.replace(".", "").lower()


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
