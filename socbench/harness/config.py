"""Hydra's part: composing configs, and reading overrides and sweeps from the command line."""

import inspect
import logging
import math
import os
import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob, Override, RangeSweep
from hydra.core.utils import setup_globals
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from socbench.collections.collection import collection_named
from socbench.engines.languages import LANGUAGES, MATLAB, OCTAVE
from socbench.errors import InputError, NotInstalled, one_line, unknown
from socbench.files import read_text
from socbench.harness.combinations import combinations, is_scoped
from socbench.harness.plan import Settings
from socbench.parameters import declared_parameters
from socbench.plugins import GENERATORS, SOLVERS, data_folder

Choices = dict[str, list[Any]]  # each key's values; more than one is a sweep
_GROUPS = {"problem": GENERATORS, "solver": SOLVERS}
# Hydra's grammar rejects many values of these.
_PATHS = ("out", "problem.path", "problem", "solver", "shard", "zip")


@cache
def composed(name: str) -> dict[str, Any]:
    """The config `name`, a path below configs/, with its defaults list applied."""
    return _composed(name, data_folder("configs"))


def _composed(name: str, folder: Path) -> dict[str, Any]:
    ours = [f"hydra.searchpath=['file://{data_folder('configs')}']"]
    try:
        with _in_utf8(folder) as home, initialize_config_dir(home, version_base="1.3"):
            config = compose(f"{name}.yaml", [] if folder == data_folder("configs") else ours)
            content: Any = OmegaConf.to_container(config, resolve=True)
    except (HydraException, OmegaConfBaseException, yaml.YAMLError, ValueError) as error:
        raise InputError(f"{folder / name}.yaml: {one_line(error)[:300]}") from None
    for group in name.split("/")[:-1]:  # Hydra nests a config under its group, unless told not to
        content = content[group] if list(content) == [group] else content
    if not isinstance(content, dict):
        raise InputError(f"{folder / name}.yaml must hold keys with their values")
    return content


@contextmanager
def _in_utf8(folder: Path) -> Iterator[str]:
    """A copy of the folder's configs, since Hydra opens them itself and knows one encoding."""
    if folder == data_folder("configs"):
        yield str(folder.resolve())
        return
    with tempfile.TemporaryDirectory() as home:
        for path in (path for depth in range(4) for path in folder.glob("*/" * depth + "*.yaml")):
            (copy := home / path.relative_to(folder)).parent.mkdir(parents=True, exist_ok=True)
            with suppress(InputError):  # Hydra will miss it, if it is needed
                copy.write_text(read_text(path), encoding="utf-8", newline="")
        yield home


def own_config(name: str, folder: Path) -> Choices:
    """A user's config, with the keys of `socbench run`. They may be nested, or dotted."""
    name, choices = name.removesuffix(".yaml"), Choices()
    for key, value in _composed(name, folder).items():
        inner = value if isinstance(value, dict) else {"uses": value}
        choices |= {key if k == "uses" else f"{key}.{k}": [v] for k, v in inner.items()}
    written = OmegaConf.create(read_text(folder / f"{name}.yaml"))
    swept = OmegaConf.select(written, "hydra.sweeper.params", default={})
    return choices | {key: values_of(key, str(text), folder) for key, text in swept.items()}


def presets(group: str, folder: Path | None = None) -> list[str]:
    return sorted(path.stem for path in ((folder or data_folder("configs")) / group).glob("*.yaml"))


def sweep(overrides: dict[str, str], multirun: bool) -> list[Settings]:
    """One flat dict for each point of the sweep, on top of configs/config.yaml."""
    return points_of(choices_of(overrides, multirun))


def choices_of(overrides: Mapping[str, str], multirun: bool, folder: Path | None = None) -> Choices:
    choices = {key: values_of(key, text, folder) for key, text in overrides.items()}
    for key, values in choices.items():
        if len(values) > 1 and not multirun and key != "zip":
            raise InputError(f"{key}={overrides[key]} is a sweep; add -m, or quote the value")
    return choices


def points_of(given: Choices, folder: Path | None = None) -> list[Settings]:
    base = {key: [value] for key, value in composed("config").items()}
    given = dict(given)
    together = given.pop("zip", [])
    for key in given:
        if key not in base and key.partition(".")[0] not in (*_GROUPS, "label", "engine"):
            raise unknown("key", key, [*base, "engine", "problem.NAME", "solver.NAME"])
    choices = base | given
    own = _own_presets(choices, folder) if folder else {}
    points = _installed([with_presets(point, own) for point in combinations(choices, together)])
    # In a sweep over solvers, a parameter goes to those that have it.
    for key in (k for k in choices if k.startswith(("problem.", "solver.")) and not is_scoped(k)):
        group, _, name = key.partition(".")
        declared = [declared_parameters(_GROUPS[group].load(str(point[group]))) for point in points]
        if any(name in parameters for parameters in declared):
            for point, parameters in zip(points, declared, strict=True):
                if name not in parameters:
                    del point[key]
    return list(map(with_engine, points))


def with_engine(point: Settings) -> Settings:
    """`engine` is a parameter of whatever runs in Octave or MATLAB."""
    if (engine := point.get("engine")) is None:
        return point
    if engine not in (names := [p.name for own in LANGUAGES.values() for p in own.programs]):
        raise unknown("engine", engine, names)
    own = {
        f"{group}.engine": engine
        for group, catalogue in _GROUPS.items()
        if engine in (OCTAVE.name, MATLAB.name) and not str(point[group]).endswith(".py")
        if "engine" in declared_parameters(catalogue.load(str(point[group])))
    }
    return own | {key: value for key, value in point.items() if key != "engine"}


def _installed(points: list[Settings]) -> list[Settings]:
    """Without the peers that are missing, unless nothing else is asked for."""
    names, missing = dict.fromkeys(str(point["solver"]) for point in points), {}
    for name in names:
        try:
            SOLVERS.load(name)
        except NotInstalled as reason:
            missing[name] = reason
    for name, error in missing.items():
        if len(missing) == len(names):
            raise error
        logging.getLogger("socbench").warning("the sweep leaves out %s: %s", name, error)
    return [point for point in points if point["solver"] not in missing]


def values_of(key: str, text: str, folder: Path | None = None) -> list[Any]:
    """The value of one override, or the values of a sweep, in Hydra's grammar."""
    if key == "problem.path" and text.startswith("glob(") and text.endswith(")"):
        return [text[5:-1].strip("'\"")]
    if key in _PATHS and not text.startswith(("'", '"', "choice(", "glob(")):
        return [text] if key == "out" or os.path.exists(text) else text.split(",")
    try:
        override: Override = OverridesParser.create().parse_overrides([f"key={text}"])[0]
        if not override.is_sweep_override():
            return [override.value()]
        pattern = override.value()
        if isinstance(pattern, RangeSweep) and "sort(" in text:  # Hydra 1.3 would shift its values
            return values_of(key, re.sub(r"range\([^()]*\)", _as_choice, text))
        strings = [] if isinstance(pattern, Glob) else list(override.sweep_string_iterator())
    except (HydraException, ValueError) as error:
        cause = one_line(error).partition(" See https")[0]
        raise InputError(f"cannot read {key}={text}: {cause}") from None
    if isinstance(pattern, Glob):
        strings = _matching(key, pattern, folder)
    elif isinstance(pattern, RangeSweep) and not all(s.lstrip("-").isdigit() for s in strings):
        strings = _decimal_range(pattern)
    if not strings:
        raise InputError(f"{key}={text} is an empty sweep")
    parsed = OverridesParser.create().parse_overrides([f"key={string}" for string in strings])
    return [one.value() for one in parsed]


def _as_choice(span: re.Match[str]) -> str:
    return f"choice({','.join(map(repr, values_of('range', span[0])))})"


def _decimal_range(sweep: RangeSweep) -> list[str]:
    """In the decimals as typed: in binary, 0.1 + 0.2 is over 0.3, and 3 * 0.3 is under 0.9."""
    start, stop, step = (Fraction(f"{v:.15g}") for v in (sweep.start, sweep.stop, sweep.step))
    return [repr(float(start + k * step)) for k in range(math.ceil((stop - start) / step))]


def _matching(group: str, pattern: Glob, folder: Path | None) -> list[str]:
    """Leaves out, with a word, what is not installed or needs parameters."""
    if group not in _GROUPS:
        raise InputError(f"glob() picks among problems or solvers, not values of {group}")
    catalogue, names = _GROUPS[group], []
    for name in pattern.filter(list(catalogue.files())):
        try:
            defaults = [d for d, _ in declared_parameters(catalogue.load(name)).values()]
            if catalogue is GENERATORS and collection_named(name):
                raise InputError("a collection must be named")
            if any(default is inspect.Parameter.empty for default in defaults):
                raise InputError("it needs parameters")
            names.append(name)
        except InputError as reason:
            logging.getLogger("socbench").warning("glob() leaves out %s: %s", name, reason)
    return list(dict.fromkeys(names + pattern.filter(presets(group) + presets(group, folder))))


def _own_presets(choices: Choices, folder: Path) -> dict[str, Settings]:
    used = (
        f"{g}/{name}" for g in _GROUPS for name in presets(g, folder) if name in choices.get(g, ())
    )
    return {name: _composed(name, folder) for name in used}


def with_presets(point: Settings, own: Mapping[str, Settings] | None = None) -> Settings:
    """Replaces a group's choice by its config: what it `uses`, and parameters under the given."""
    for group in _GROUPS:
        name = point.get(group)
        if own and f"{group}/{name}" in own:
            preset = dict(own[f"{group}/{name}"])
        elif name in presets(group):
            preset = dict(composed(f"{group}/{name}"))
        else:
            continue
        point = point | {group: preset.pop("uses", name)}
        point = {f"{group}.{key}": value for key, value in preset.items()} | point
    return point


def interpolated(text: str) -> str:
    """With Hydra's ${now:...} and ${oc.env:...} filled in."""
    setup_globals()
    try:
        return str(OmegaConf.create({"text": text.strip("'\"")}).text)
    except OmegaConfBaseException as error:
        raise InputError(f"cannot read {text}: {one_line(error)[:200]}") from None
