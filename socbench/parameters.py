"""Parameters of solvers and generators: a function's keywords, checked by their annotations."""

import contextlib
import inspect
import math
import numbers
import types
import typing
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Literal

from socbench.errors import InputError, unknown


@dataclass(frozen=True)
class Interval:
    low: float
    high: float = math.inf
    brackets: str = "()"

    def __contains__(self, value: float) -> bool:
        above = value >= self.low if self.brackets[0] == "[" else value > self.low
        below = value <= self.high if self.brackets[1] == "]" else value < self.high
        return above and below

    def __str__(self) -> str:
        return f"{self.brackets[0]}{self.low:g}, {self.high:g}{self.brackets[1]}"


Positive = Annotated[float, Interval(0)]
NonNegative = Annotated[float, Interval(0, brackets="[)")]
AtLeastOne = Annotated[float, Interval(1, brackets="[)")]
Fraction = Annotated[float, Interval(0, 1)]
BelowHalf = Annotated[float, Interval(0, 0.5)]
Share = Annotated[float, Interval(0, 1, "[]")]
Count = Annotated[int, Interval(1, brackets="[)")]
Natural = Annotated[int, Interval(0, brackets="[)")]

_NAMES = {bool: "true or false", int: "an integer", float: "a number", str: "text"}


def checked(name: str, value: Any, annotation: Any) -> Any:
    """`value` as the annotated type, or an InputError that says what is allowed."""
    try:
        return _convert(value, annotation)
    except TypeError:
        raise InputError(f"{name} must be {describe(annotation)}, not {value!r}") from None


def resolve(owner: str, function: Callable[..., Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """Every parameter of `function` after its first: the given values over the defaults."""
    declared = declared_parameters(function)
    for name in given:
        if name not in declared and [name] == list(inspect.signature(function).parameters)[:1]:
            raise InputError(
                f"{owner}: {name} cannot be set, since the first parameter is always `rng` for a "
                "generator and `task` for a solver"
            )
        if name not in declared:
            raise unknown(f"{owner} parameter", name, declared)
    values = {}
    for name, (default, annotation) in declared.items():
        value = given.get(name, default)
        if value is inspect.Parameter.empty:
            raise InputError(f"{owner} needs the parameter {name!r}")
        is_default = value is default
        values[name] = value if is_default else checked(f"{owner}: {name}", value, annotation)
    return values


def unquoted(function: Callable[..., Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """For values from a config: "0.5" or "true", where no text is wanted, without the quotes."""
    declared, values = declared_parameters(function), dict(given)
    for name in declared.keys() & values.keys():
        default, annotation = declared[name]
        if annotation is Any:
            is_text = not isinstance(default, int | float) and isinstance(values[name], str)
        else:
            is_text = isinstance(values[name], str) and _fits(values[name], annotation)
        values[name] = values[name] if is_text else literal(values[name])
    return values


def _fits(value: Any, annotation: Any) -> bool:
    try:
        _convert(value, annotation)
    except TypeError:
        return False
    return True


def literal(value: Any) -> Any:
    """Text that spells a number, a truth value or null, as that; anything else as it is."""
    if isinstance(value, list):
        return list(map(literal, value))
    if isinstance(value, str):
        for kind in (int, float):
            with contextlib.suppress(ValueError):
                return kind(value)
        return {"true": True, "false": False, "null": None}.get(value.lower(), value)
    return value


@cache
def declared_parameters(function: Callable[..., Any]) -> dict[str, tuple[Any, Any]]:
    """name -> (default, annotation). A function in another language has `declared` them."""
    if hasattr(function, "declared"):
        return function.declared
    hints = _hints(function, {})
    return {
        p.name: (p.default, hints.get(p.name, Any))
        for p in list(inspect.signature(function).parameters.values())[1:]
        if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)
    }


def _hints(function: Callable[..., Any], unknown_names: dict[str, Any]) -> dict[str, Any]:
    """A name that only a type checker sees stands for anything, and costs no other its check."""
    try:
        return typing.get_type_hints(function, localns=unknown_names or None, include_extras=True)
    except NameError as error:
        is_new = error.name not in unknown_names
        return _hints(function, unknown_names | {str(error.name): Any}) if is_new else {}
    except (TypeError, AttributeError):  # a callable object
        return {}


def _convert(value: Any, annotation: Any) -> Any:
    if type(value) is annotation:
        return value
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is Annotated:
        number = _convert(value, arguments[0])
        if isinstance(arguments[1], Interval) and number not in arguments[1]:
            raise TypeError
        return number
    if origin is Literal:
        if str(value) not in arguments:
            raise TypeError
        return str(value)
    if origin in (typing.Union, types.UnionType):
        for option in arguments:
            try:
                return _convert(value, option)
            except TypeError:
                continue
        raise TypeError
    if annotation in (int, float):
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise TypeError
        if annotation is int and not float(value).is_integer():
            raise TypeError
        return annotation(value)
    if (origin or annotation) in (bool, str, list, type(None)) and not isinstance(
        value, origin or annotation
    ):
        raise TypeError
    return value


def describe(annotation: Any) -> str:
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is Annotated:
        return f"{describe(arguments[0])} in {arguments[1]}"
    if origin is Literal:
        return "one of " + ", ".join(arguments)
    if origin in (typing.Union, types.UnionType):
        return " or ".join(describe(option) for option in arguments if option is not type(None))
    return _NAMES.get(annotation, "a list")
