"""Writes docs/api.md from the signatures and docstrings of the public names. Run it with `make api-reference`.

A name is public if it is in the `__all__` of one of the `PUBLIC_MODULES`.
"""

import inspect
import re
from collections.abc import Iterator
from functools import cached_property
from importlib import import_module
from itertools import groupby
from pathlib import Path
from types import ModuleType

PUBLIC_MODULES = ("verify", "verify.strategies", "verify.testing", "verify.claims", "bounds", "simulations")
PAGE = Path(__file__).with_name("api.md")
LINE_LENGTH = 100

INTRODUCTION = """\
# API reference

These are the public functions and classes. A program that uses them keeps working in later releases.
Any other name is internal, though [the names of releases 0.1.0 and 0.7.0](architecture.md#what-is-public) still work.
[Python](python.md) is the guide to using them.

`make api-reference` generates this page from the docstrings, and the tests run every example in them.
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


def member_table(cls: type) -> str:
    """A table of the class's own documented methods and properties, or nothing if it has none."""
    rows = []
    for name, member in vars(cls).items():
        is_property = isinstance(member, property | cached_property)
        is_method = inspect.isroutine(member) and not is_property
        if name.startswith("_") or not (is_property or is_method) or not member.__doc__:
            continue
        summary = " ".join(inspect.cleandoc(member.__doc__).partition("\n\n")[0].split())
        call = name if is_property else " ".join(call_signature(name, getattr(cls, name)).split())
        rows.append(f"| `{call}` | {summary.replace('|', '&#124;')} |")
    return "\n".join(["| Member | Meaning |", "|---|---|", *rows]) if rows else ""


def entry(path: str, value: object) -> list[str]:
    """The paragraphs about one public name."""
    name = path.rpartition(".")[2]
    if not (inspect.isclass(value) or is_function(value)):
        return [f"A constant, of the class `{type(value).__name__}`."]
    paragraphs = [f"```py\n{call_signature(name, value)}\n```", as_markdown(inspect.getdoc(value) or "")]
    if inspect.isclass(value):
        paragraphs.append(member_table(value))
    return [paragraph for paragraph in paragraphs if paragraph]


def page() -> str:
    """The whole of docs/api.md. An object with two public names is described under the first."""
    contents: dict[str, list[str]] = {}
    sections = []
    first_paths: dict[int, str] = {}
    for module, name, value in public_objects():
        path = f"{module.__name__}.{name}"
        if module.__name__ not in contents:
            sections.append(f"## {module.__name__}")
        contents.setdefault(module.__name__, []).append(f"[`{name}`]({anchor(path)})")
        sections.append(f"### {path}")
        first_path = first_paths.setdefault(id(inspect.unwrap(value)), path)
        if first_path == path:
            sections += entry(path, value)
        else:
            sections.append(f"The same as [`{first_path}`]({anchor(first_path)}).")
    rows = [f"| `{module}` | {', '.join(links)} |" for module, links in contents.items()]
    table = "\n".join(["| Module | Names |", "|---|---|", *rows])
    return "\n\n".join([INTRODUCTION.rstrip(), table, *sections]) + "\n"


def anchor(path: str) -> str:
    """The link to a heading, as GitHub forms it."""
    return "#" + path.replace(".", "").lower()


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
