"""LaTeX as HTML that is safe to put in a page. Templates call these as the filters `mathml` and `conditions`.

`reports.typesetting.mathml` builds the tree and drops whatever is not plain mathematics. This module serialises it.
"""

from functools import lru_cache
from xml.etree.ElementTree import tostring

from markupsafe import Markup

from reports.typesetting.mathml import parsed, wrappable


@lru_cache(maxsize=2048)
def mathml(latex: str, block: bool = False) -> Markup:
    """Return a formula as MathML, which browsers typeset with no script. What is not a formula is shown as text.

    A wide formula comes as several `<math>` elements, so that a line can wrap between them. A `block` is set in display
    style.
    """
    row = parsed(latex)
    if row is None:
        return Markup("<code>{}</code>").format(latex)
    elements = wrappable(row)
    if block:
        for element in elements:
            element.set("displaystyle", "true")
    return Markup("".join(tostring(element, encoding="unicode") for element in elements))


def conditions(where: str) -> Markup:
    """Return an inequality's hypotheses, each as a formula of its own, so that the line can wrap between them.

    `where` is the LaTeX of all the conditions of one inequality, which `verify.api.statements` has joined by a comma
    and a control space.
    """
    return Markup(", ").join(mathml(condition) for condition in where.split(r",\ "))
