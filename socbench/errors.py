"""The exceptions that socbench raises on purpose."""

from collections.abc import Iterable


class InputError(ValueError):
    """A bad argument, setting or file. The message is one line and names the cause."""


class NotInstalled(InputError):
    """An optional peer is missing. A sweep goes on without it."""


class ScriptError(RuntimeError):
    """A MATLAB or Julia function has raised an error, or its engine has died."""

    def __init__(self, message: str, place: str = "", trace: str = "") -> None:
        super().__init__(message)
        self.place, self.trace = place, trace or message


class Unsupported(Exception):
    """A solver cannot take this problem; `solve` turns it into the status `unsupported`."""


class Stalled(Exception):
    """A method cannot go on; the shared loop turns it into the status `stalled`."""


def unknown(what: str, name: object, choices: Iterable[object]) -> InputError:
    listed = ", ".join(map(str, choices)) or "(none)"
    return InputError(f"unknown {what} {name!r}; choose from: {listed}")


def one_line(error: BaseException) -> str:
    try:
        return " ".join(str(error).split()) or type(error).__name__
    except Exception:  # a user's exception may not even print
        return type(error).__name__


def how_to_add(extra: str, package: str) -> str:
    return f"run `pip install {package.lstrip('_')}`, which is part of the extra socbench[{extra}]"
