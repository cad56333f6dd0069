"""An alias of `reports.spelling`, which the `repr` of results uses too."""

from reports.spelling import spelled_for

__all__ = ["spelled_for"]
