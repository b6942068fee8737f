"""Hydra's part: composing configs, and reading overrides and sweeps from the command line."""

import os
from functools import cache
from itertools import product
from typing import Any

from hydra import compose, initialize_config_dir
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException
from omegaconf import OmegaConf

from socbench.errors import InputError, one_line, unknown
from socbench.harness.plan import Settings
from socbench.parameters import declared_parameters
from socbench.plugins import GENERATORS, SOLVERS, data_folder

_GROUPS = {"problem": GENERATORS, "solver": SOLVERS}
_PATHS = ("out", "problem.path", "problem", "solver", "shard")  # Hydra's grammar rejects many


@cache
def composed(name: str) -> dict[str, Any]:
    """The config `name`, a path below configs/, with its defaults list applied."""
    with initialize_config_dir(str(data_folder("configs")), version_base="1.3"):
        content: Any = OmegaConf.to_container(compose(f"{name}.yaml"), resolve=True)
    for folder in name.split("/")[:-1]:  # Hydra nests a config under its group
        content = content[folder]
    return content


@cache
def presets(group: str) -> list[str]:
    return sorted(path.stem for path in (data_folder("configs") / group).glob("*.yaml"))


def sweep(overrides: dict[str, str], multirun: bool) -> list[Settings]:
    """One flat dict for each point of the sweep, on top of configs/config.yaml."""
    base = {key: [value] for key, value in composed("config").items()}
    for key in overrides:
        if key not in base and key.partition(".")[0] not in _GROUPS:
            raise unknown("key", key, [*base, "problem.NAME", "solver.NAME"])
    choices = base | {key: values_of(key, text) for key, text in overrides.items()}
    for key, values in choices.items():
        if len(values) > 1 and not multirun:
            raise InputError(f"{key}={overrides[key]} is a sweep; add -m, or quote the value")
    given = [key for key in choices if "." in key]
    points = [dict(zip(choices, values, strict=True)) for values in product(*choices.values())]
    points = [with_presets(point) for point in points]
    # In a sweep over solvers, a parameter goes to those that have it.
    for key in given:
        group, _, name = key.partition(".")
        declared = [declared_parameters(_GROUPS[group].load(point[group])) for point in points]
        if any(name in parameters for parameters in declared):
            for point, parameters in zip(points, declared, strict=True):
                if name not in parameters:
                    del point[key]
    return points


def values_of(key: str, text: str) -> list[Any]:
    """The value of one override, or the values of a sweep, in Hydra's grammar."""
    if key in _PATHS and not text.startswith(("'", '"', "choice(")):
        return [text] if key == "out" or os.path.exists(text) else text.split(",")
    try:
        override: Override = OverridesParser.create().parse_overrides([f"key={text}"])[0]
        if not override.is_sweep_override():
            return [override.value()]
        strings = list(override.sweep_string_iterator())
    except (HydraException, ValueError) as error:
        cause = one_line(error).partition(" See https")[0]
        raise InputError(f"cannot read {key}={text}: {cause}") from None
    if not strings:
        raise InputError(f"{key}={text} is an empty sweep")
    parsed = OverridesParser.create().parse_overrides([f"key={string}" for string in strings])
    return [one.value() for one in parsed]


def with_presets(point: Settings) -> Settings:
    """Replaces a group's choice by its config: what it `uses`, and parameters under the given."""
    for group in _GROUPS:
        if point.get(group) in presets(group):
            preset = dict(composed(f"{group}/{point[group]}"))
            point = point | {group: preset.pop("uses")}
            point = {f"{group}.{key}": value for key, value in preset.items()} | point
    return point
