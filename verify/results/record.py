"""The base class of result records: a dict whose keys are declared, with types, as the fields of a dataclass are.

A record is a real dict, so `json.dumps` takes it as it is, and code that treats results as dicts keeps working. The
declared fields let a type checker follow it, and make a misspelt key an error when the record is made.
"""

from operator import methodcaller
from typing import Any, ClassVar, dataclass_transform

Json = dict[str, Any]
"""A JSON object, such as a record as it is printed or stored."""


@dataclass_transform(kw_only_default=True, frozen_default=True)
class Record(dict[str, Any]):
    """A dict with declared fields. Give them by keyword, and read them as attributes or by subscript.

    A field that is declared with `= None` is optional. If it is not given, the dict and its JSON lack the key, and the
    attribute is None. Any other default also makes its field optional, but is discarded: the attribute is still None.
    The keys keep the order in which they were given.

    >>> class Interval(Record):
    ...     low: float
    ...     high: float | None = None
    >>> interval = Interval(low=1.5)
    >>> interval, interval.low, interval["low"], interval.high
    ({'low': 1.5}, 1.5, 1.5, None)
    """

    _allowed: ClassVar[frozenset[str]] = frozenset()
    """The names of all the fields, including those of base classes."""
    _required: ClassVar[frozenset[str]] = frozenset()
    """The names of the fields that have no default."""

    def __init_subclass__(cls) -> None:
        """Collect the subclass's fields from its annotations, and make each a read-only view of its key."""
        own_fields = frozenset(cls.__annotations__)
        own_required = frozenset(name for name in own_fields if name not in vars(cls))
        bases = [base for base in cls.__bases__ if issubclass(base, Record)]
        cls._allowed = own_fields.union(*(base._allowed for base in bases))
        cls._required = own_required.union(*(base._required for base in bases))
        for name in own_fields:
            read_key = methodcaller("get", name)  # that is, record.get(name)
            setattr(cls, name, property(read_key))

    def __init__(self, **fields: Any) -> None:
        if not self._required <= fields.keys() <= self._allowed:
            missing = self._required - fields.keys()
            unexpected = fields.keys() - self._allowed
            listed = ", ".join(sorted(missing | unexpected))
            raise TypeError(f"{type(self).__name__} was given too few or too many fields: {listed}")
        super().__init__(fields)

    def _repr_html_(self) -> str:
        """Return the record as HTML, for a notebook. The templates are loaded only when one asks."""
        from reports.notebook import record_html

        return str(record_html(self))
