"""A typed record that is also its own JSON."""

from operator import methodcaller
from typing import Any, ClassVar, dataclass_transform

Json = dict[str, Any]
"""A record as it is printed or stored."""


@dataclass_transform(kw_only_default=True, frozen_default=True)
class Record(dict[str, Any]):
    """Declare fields as in a dataclass, and read them as attributes or by subscript.

    A field whose default is None is left out of the JSON unless it is given.

    >>> class Interval(Record):
    ...     low: float
    ...     high: float | None = None
    >>> found = Interval(low=1.5)
    >>> found, found.low, found["low"], found.high
    ({'low': 1.5}, 1.5, 1.5, None)
    """

    _allowed: ClassVar[frozenset[str]] = frozenset()
    _required: ClassVar[frozenset[str]] = frozenset()

    def __init_subclass__(cls) -> None:
        fields, bases = cls.__annotations__, [base for base in cls.__bases__ if issubclass(base, Record)]
        cls._allowed = frozenset(fields).union(*(base._allowed for base in bases))
        cls._required = frozenset(fields.keys() - vars(cls).keys()).union(*(base._required for base in bases))
        for name in fields:
            setattr(cls, name, property(methodcaller("get", name)))

    def __init__(self, **fields: Any) -> None:
        if not self._required <= fields.keys() <= self._allowed:
            wrong = (self._required - fields.keys()) | (fields.keys() - self._allowed)
            raise TypeError(f"{type(self).__name__} was given too few or too many fields: {', '.join(sorted(wrong))}")
        super().__init__(fields)

    def _repr_html_(self) -> str:
        from reports.notebook import record_html

        return str(record_html(self))
