"""A paper's conclusions, as claims.yaml states them: each with its trials and its checks."""

import math
from dataclasses import dataclass, field
from typing import Any

from socbench.errors import InputError, unknown
from socbench.harness.experiment import Cell, Experiment, built, load
from socbench.harness.papers import Paper
from socbench.harness.plan import unique
from socbench.harness.trial import Trial
from socbench.parameters import checked, literal

STATISTICS = ("median", "spread", "slope", "share", "order", "descending")
_OWN_EXPERIMENT = ("common", "rows", "columns", "readings")
_CLAIM_KEYS = ("text", "section", "from", "checks", "untestable", "note", "slow", *_OWN_EXPERIMENT)
_CHECK_KEYS = (*STATISTICS, "of", "over", "rows", "against", "at_least", "at_most", "below")


@dataclass(frozen=True)
class Check:
    """A statistic of some columns, perhaps over that of another, must lie within limits."""

    statistic: str
    measure: Any
    of: list[str]
    over: str = ""
    rows: list[str] = field(default_factory=list)
    against: str = ""
    low: float = -math.inf
    high: float = math.inf
    below: float | None = None

    def admits(self, value: float) -> bool:
        return self.low <= value <= self.high and (self.below is None or value < self.below)


@dataclass(frozen=True)
class Claim:
    number: int
    text: str
    section: str = ""
    tables: list[str] = field(default_factory=list)  # those whose trials it uses
    experiments: list[Experiment] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    untestable: str = ""  # why no run can decide it
    note: str = ""

    @property
    def cells(self) -> list[Cell]:
        return [cell for experiment in self.experiments for cell in experiment.cells]

    @property
    def trials(self) -> list[Trial]:
        groups = (g for cell in self.cells for g in (cell.trials, *cell.readings.values()))
        return unique(trial for group in groups for trial in group)


def claims_of(paper: str, quick: bool, readings: str = "best") -> list[Claim]:
    source, claims = Paper.named(paper), []
    for number, given in enumerate(source.claims() or _from_tables(source), 1):
        try:
            claims.append(_claim(number, given, paper, quick, readings))
        except InputError as error:
            raise InputError(f"{source.name}, claim {number}: {error}") from None
    return claims


def _from_tables(source: Paper) -> list[dict[str, Any]]:
    """Without a claims.yaml: the tables' own `claims`, that column A needs less than column B."""
    return [
        {"text": c["text"], "from": name, "checks": [check | {"of": c["A"], "over": c["B"]}]}
        for name in source.experiments()
        for c in source.config(name).get("claims", [])
        for check in [{"median": c["measure"], "below": 1}]
    ]


def _claim(number: int, given: Any, paper: str, quick: bool, readings: str) -> Claim:
    given, source = _known("key", given, _CLAIM_KEYS), Paper.named(paper)
    if "text" not in given or not (given.get("checks") or given.get("untestable")):
        raise InputError("it needs `text`, and `checks` or else `untestable`")
    text, section, untestable, note = (
        str(given.get(key, "")) for key in ("text", "section", "untestable", "note")
    )
    tables = _names(given.get("from"))
    for name in set(tables).difference(source.experiments()):
        raise unknown("table", name, source.experiments())
    experiments = [load(paper, name, False, readings) for name in tables]
    if own := {key: given[key] for key in _OWN_EXPERIMENT if key in given}:
        config = source.tidied(f"claim {number}", {"rows": {"all": {}}} | own)
        config["common"] = {"pool": False} | config.get("common", {})
        experiments.append(built(source, "claims", config | {"reference": False}, False, readings))
    cells = [cell for experiment in experiments for cell in experiment.cells]
    if absent := [remark for e in experiments if e.name == "claims" for remark in e.remarks]:
        return Claim(number, text, section, tables, untestable=absent[0])  # an optional solver
    checks = [_check(check, cells) for check in checked("checks", given.get("checks", []), list)]
    if quick and (given.get("slow") or any("quick" in e.config for e in experiments)):
        return Claim(number, text, section, tables, untestable="a quick run leaves its trials out")
    return Claim(number, text, section, tables, experiments, checks, untestable, note)


def _check(given: Any, cells: list[Cell]) -> Check:
    given = _known("key of a check:", given, _CHECK_KEYS)
    statistics = [name for name in STATISTICS if name in given]
    limits = {k: checked(k, literal(given[k]), float) for k in _CHECK_KEYS[-3:] if k in given}
    if len(statistics) != 1 or not limits:
        raise InputError(
            f"a check needs one of {', '.join(STATISTICS)}, and at_least, at_most or below"
        )
    if (statistics == ["slope"]) != ("against" in given):
        raise InputError("`slope` and `against` go together")
    columns, rows = (list(dict.fromkeys(getattr(c, k) for c in cells)) for k in ("column", "row"))
    if statistics == ["descending"]:
        columns = []
    elif not columns:
        raise InputError("it needs trials: `from`, or its own `columns`")
    over, of = str(given.get("over", "")), _names(given.get("of"))
    for kind, names, known in (
        ("column", [*of, *filter(None, [over])], columns),
        ("row", _names(given.get("rows")), rows),
    ):
        for name in set(names).difference(known):
            raise unknown(kind, name, known)
    return Check(
        *(statistics[0], given[statistics[0]], of or [c for c in columns if c != over], over),
        rows=_names(given.get("rows")),
        against=str(given.get("against", "")),
        low=limits.get("at_least", -math.inf),
        high=limits.get("at_most", math.inf),
        below=limits.get("below"),
    )


def _known(kind: str, given: Any, keys: tuple[str, ...]) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise InputError(f"{given!r} must be keys with values")
    for key in set(given).difference(keys):
        raise unknown(kind, str(key), keys)
    return given


def _names(given: Any) -> list[str]:
    return [] if given is None else list(map(str, given if isinstance(given, list) else [given]))
