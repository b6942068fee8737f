"""The points of a sweep: every combination, but for values that go together."""

import re
from collections.abc import Mapping
from itertools import product
from typing import Any

from socbench.errors import InputError, unknown
from socbench.harness.plan import Settings
from socbench.plugins import short_name


def combinations(choices: Mapping[str, list[Any]], together: list[Any]) -> list[Settings]:
    """`together` is what `zip=a,b;c,d` gave: a goes with b, and c with d."""
    text = ",".join(",".join(map(str, v)) if isinstance(v, list) else str(v) for v in together)
    groups = [keys for part in text.split(";") if (keys := re.findall(r"[\w.\-]+", part))]
    zipped = [key for keys in groups for key in keys]
    for key in zipped:
        if key not in choices:
            raise unknown("key in zip", key, [k for k in choices if len(choices[k]) > 1])
        if zipped.count(key) > 1:
            raise InputError(f"zip names {key} twice")
    axes = []
    for keys in [[key] for key in choices if key not in zipped] + groups:
        if len({len(choices[key]) for key in keys}) > 1:
            counts = ", ".join(f"{key} has {len(choices[key])}" for key in keys)
            raise InputError(f"zip needs equally many values, but {counts}")
        columns = zip(*(choices[key] for key in keys), strict=True)
        axes.append([dict(zip(keys, values, strict=True)) for values in columns])
    for key in filter(is_scoped, choices):
        group, owner, _ = _parts(key)
        if owner not in (names := [short_name(str(choice)) for choice in choices[group]]):
            raise unknown(f"{group} in {key}:", owner, names)
    points = [_own({k: v for part in parts for k, v in part.items()}) for parts in product(*axes)]
    return list({repr(point): point for point in points}.values())


def is_scoped(key: str) -> bool:
    """As `problem.planted.n`, which is for that problem alone."""
    return key.startswith(("problem.", "solver.")) and key.count(".") > 1


def _own(point: Settings) -> Settings:
    own = {key: value for key, value in point.items() if not is_scoped(key)}
    for key in filter(is_scoped, point):
        group, owner, name = _parts(key)
        if owner == short_name(str(point[group])):
            own[f"{group}.{name}"] = point[key]
    return own


def _parts(key: str) -> tuple[str, str, str]:
    group, _, rest = key.partition(".")
    owner, _, name = rest.rpartition(".")
    return group, short_name(owner), name
