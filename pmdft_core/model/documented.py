"""Frozen dataclasses whose fields are each declared and described in one line."""

import inspect
from dataclasses import dataclass, field, fields
from typing import dataclass_transform, get_args


@dataclass_transform(eq_default=False, frozen_default=True, field_specifiers=(field,))
class Documented:
    """A subclass is a frozen dataclass. The text of each `Annotated` field, inherited or not, joins its docstring."""

    def __init_subclass__(cls, eq: bool = False, kw_only: bool = False) -> None:
        made: type = dataclass(frozen=True, eq=eq, repr=False, kw_only=kw_only)(cls)
        lines = [f"    {each.name}: {get_args(each.type)[1]}" for each in fields(made)]
        cls.__doc__ = "\n".join([inspect.cleandoc(cls.__doc__ or ""), "", "Attributes:", *lines])
