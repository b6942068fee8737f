"""What a claim is tried under before it may be said to fail."""

from dataclasses import dataclass, field
from typing import Any

from socbench.errors import InputError
from socbench.harness.plan import Settings
from socbench.parameters import checked

DEVIATION, CHOICE, REPAIR = KINDS = ("deviations", "choices", "repairs")


@dataclass(frozen=True)
class Control:
    """A deviation of ours switched off, another choice where the paper is silent, or our repair."""

    name: str
    kind: str
    text: str  # completes "The check passes ...", as in "without our regularisation"
    settings: Settings = field(default_factory=dict)
    bears_on: list[str] = field(default_factory=list)  # measures, if it has no switch


def controls_in(given: dict[str, Any]) -> dict[str, Control]:
    """Those that a paper.yaml or a claim declares."""
    return {
        str(name): _control(str(name), kind, own)
        for kind in KINDS
        for name, own in _mapping(kind, given.get(kind) or {}).items()
    }


def _control(name: str, kind: str, given: Any) -> Control:
    own = _mapping(f"{kind}: {name}", given)
    is_known = set(own) <= {"text", "evidence", "settings", "bears_on"}
    if not is_known or ("settings" in own) == ("bears_on" in own):
        raise InputError(f"{kind}: {name} takes `text`, and either `settings` or `bears_on`")
    return Control(
        *(name, kind, str(own.get("text") or own.get("evidence") or f"under {name}")),
        _mapping(f"{kind}: {name}: settings", own.get("settings", {})),
        checked(f"{kind}: {name}: bears_on", own.get("bears_on", []), list),
    )


def _mapping(place: str, given: Any) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise InputError(f"{place} must hold keys with values, not {given!r}")
    return given
