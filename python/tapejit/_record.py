"""Objects of JSON as read-only Python objects."""

import json
import reprlib
import types
import typing
from collections.abc import Callable
from typing import Any, ClassVar

from ._core import scalar
from ._counts import integer

_decode = json.JSONDecoder().raw_decode


class Record:
    """A JSON object whose fields have the types that a subclass annotates.

    The text is parsed only as far as is needed. A field that the object lacks is `None`, and one
    whose name is a keyword has `_` after it.
    """

    _names: ClassVar[list[str]]

    def __init__(self, fields: str | dict[str, Any]) -> None:
        self._json = fields

    def __init_subclass__(cls) -> None:
        hints = typing.get_type_hints(cls)
        cls._names = [name for name in hints if not name.startswith("_")]
        for name in cls._names:
            setattr(cls, name, _field(name.removesuffix("_"), hints[name]))

    def to_dict(self) -> dict[str, Any]:
        """The fields that it has, with those inside it as dictionaries too."""
        names = {name.removesuffix("_"): name for name in self._names}
        return {key: _plain(getattr(self, names[key])) for key in self._fields()}

    def _fields(self) -> dict[str, Any]:
        fields = self._json
        if isinstance(fields, str):
            parsed: dict[str, Any] = _decode(fields)[0]
            self._json = fields = parsed
        return fields

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._fields() == other._fields()

    def __reduce__(self) -> tuple[type["Record"], tuple[str | dict[str, Any]]]:
        return type(self), (self._json,)

    def __repr__(self) -> str:
        values = ((name, getattr(self, name)) for name in self._names)
        shown = (f"{name}={_brief.repr(value)}" for name, value in values if value is not None)
        return f"{type(self).__name__}({', '.join(shown)})"


def _field(name: str, hint: Any) -> property:
    read, is_scalar = _reader(hint), hint in (int, str, bool, str | None, bool | None)

    def get(record: Record) -> Any:
        fields = record._json
        if isinstance(fields, str) and is_scalar and (found := scalar(fields, name)) is not None:
            return read(found)
        value = record._fields().get(name)
        return None if value is None else read(value)

    return property(get)


def _reader(hint: Any) -> Callable[[Any], Any]:
    """What turns a value in JSON into one of the type `hint`."""
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin is types.UnionType:
        present = _reader(arguments[0])
        return lambda value: None if value is None else present(value)
    if origin is list:
        item = _reader(arguments[0])
        return lambda values: [item(value) for value in values]
    if origin is dict:
        entry = _reader(arguments[1])
        return lambda values: {key: entry(value) for key, value in values.items()}
    if hint is int:
        return integer
    if isinstance(hint, type) and issubclass(hint, Record):
        return hint
    return lambda value: value


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return value.to_dict() if isinstance(value, Record) else value


class _Brief(reprlib.Repr):
    """Cuts long tapes and counts short."""

    def __init__(self) -> None:
        super().__init__()
        self.maxstring, self.maxlong, self.maxother = 100, 60, 400

    def repr_Count(self, count: int, level: int) -> str:
        text = repr(count)
        return f"{text[:20]}...{text[-20:]}"


_brief = _Brief()
