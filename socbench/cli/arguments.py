"""key=value arguments, checked against the signature of the command that takes them."""

from collections.abc import Callable
from typing import Any

from socbench.errors import InputError
from socbench.harness.config import values_of
from socbench.parameters import declared_parameters, resolve
from socbench.words import split as split


def value_of(key: str, text: str) -> Any:
    values = values_of(key, text)
    if len(values) > 1:
        raise InputError(f"{key}={text}: only `socbench run -m` takes a sweep")
    return values[0]


def options(name: str, command: Callable[..., int], keys: dict[str, str]) -> dict[str, Any]:
    """Text parameters are taken as typed; the others follow Hydra's grammar."""
    declared = declared_parameters(command)

    def parsed(key: str, text: str) -> Any:
        is_text = key not in declared or declared[key][1] in (str, str | None)
        return text if is_text else value_of(key, text)

    return resolve(name, command, {key: parsed(key, text) for key, text in keys.items()})


def expect_words(name: str, words: list[str], *wanted: str) -> None:
    if len(words) < len(wanted):
        raise InputError(f"{name} needs {wanted[len(words)]}; see `socbench {name} --help`")
    if len(words) > len(wanted):
        raise InputError(f"{name}: expected key=value, found {words[len(wanted)]!r}")


def take_group(group: str, keys: dict[str, str]) -> dict[str, Any]:
    """Removes the keys `group.name` and returns them with their values."""
    names = [key for key in keys if key.startswith(f"{group}.")]
    return {key: value_of(key, keys.pop(key)) for key in names}
