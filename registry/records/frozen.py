"""Frozen dataclasses that are quick to make, for the records of which an import makes millions."""

from dataclasses import MISSING, dataclass, field, fields
from functools import update_wrapper
from typing import Any, TypeVar, dataclass_transform

Record = TypeVar("Record")

_INIT = """
def __init__(self, *, {names}):
    if type(self) is not _frozen:
        return _usual(self, {keywords})
    _set(self, "__class__", _thawed)
    {assignments}
    self.__class__ = _frozen
    {check}
"""


@dataclass_transform(frozen_default=True, kw_only_default=True, field_specifiers=(field,))
def record(kind: type[Record]) -> type[Record]:
    """The same as `dataclass(frozen=True, slots=True, kw_only=True)`, but for its speed.

    A frozen dataclass gets round its own guard with a function call for each field, which took a fifth of
    an import's time. This `__init__` lifts the guard once instead: while it fills the slots, the instance
    belongs to a subclass without one.
    """
    frozen: Any = dataclass(frozen=True, slots=True, kw_only=True)(kind)
    usual, listed = frozen.__init__, fields(frozen)
    factories = {f.name: f.default_factory for f in listed if f.default_factory is not MISSING}
    values = {f.name: f.name for f in listed} | {
        name: f"_factories['{name}']() if {name} is _defaults['{name}'] else {name}" for name in factories
    }
    source = _INIT.format(
        names=", ".join(values),
        keywords=", ".join(f"{name}={name}" for name in values),
        assignments="; ".join(f"self.{name} = {value}" for name, value in values.items()),
        check="self.__post_init__()" if hasattr(frozen, "__post_init__") else "",
    )
    unguarded = {"__slots__": (), "__setattr__": object.__setattr__, "__delattr__": object.__delattr__}
    scope: dict[str, Any] = {
        "_frozen": frozen,
        "_thawed": type(frozen.__name__, (frozen,), unguarded),
        "_usual": usual,
        "_set": object.__setattr__,
        "_factories": factories,
        "_defaults": usual.__kwdefaults__,
    }
    exec(source, scope)  # as `dataclass` itself does; the source holds only field names
    scope["__init__"].__kwdefaults__ = usual.__kwdefaults__
    frozen.__init__ = update_wrapper(scope["__init__"], usual)
    result: type[Record] = frozen
    return result
