"""A paper's conclusions, as claims.yaml states them: each with its trials and its checks."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from socbench.errors import InputError, unknown
from socbench.harness.controls import KINDS, REPAIR, Control, controls_in
from socbench.harness.experiment import Cell, Experiment, built, load
from socbench.harness.papers import Paper
from socbench.harness.plan import unique
from socbench.harness.trial import Trial
from socbench.parameters import checked, literal

STATISTICS = ("median", "mean", "largest", "spread", "slope", "share", "order", "descending")
_OWN_EXPERIMENT = ("common", "rows", "columns", "readings")
_TEXTS = ("text", "section", "untestable", "note", "table_disagrees")
_CLAIM_KEYS = (*_TEXTS, "from", "checks", "slow", *_OWN_EXPERIMENT, *KINDS)
_LIMITS = ("at_least", "at_most", "below")
_CHECK_KEYS = (*STATISTICS, "of", "over", "rows", "from", "by", "against", "what", *_LIMITS)


class Place(NamedTuple):
    experiment: Experiment
    cell: Cell

    def along(self, axis: str) -> str:
        return self.experiment.name if axis == "table" else getattr(self.cell, axis)


class Variant(NamedTuple):
    """What ran in place of the method as published."""

    reading: str = ""
    control: Control | None = None

    def trials(self, cell: Cell) -> list[Trial]:
        if self.control is None:
            return cell.readings.get(self.reading, cell.trials)
        return cell.varied(self.reading, self.control.settings)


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
    tables: list[str] = field(default_factory=list)
    by: str = "row"  # what a spread or a slope runs across
    what: str = ""  # the statistic in the claim's own words

    @property
    def limits(self) -> list[float]:
        return [v for v in (self.low, self.high, self.below) if v is not None and math.isfinite(v)]

    @property
    def ceiling(self) -> float:
        return self.high if self.below is None else min(self.high, self.below)

    def admits(self, value: float) -> bool:
        return self.low <= value <= self.high and (self.below is None or value < self.below)

    def names(self, place: Place) -> tuple[str, ...]:
        """What `of` and `over` may call it. Across columns, they name rows or tables."""
        axes = ("row", "table") if self.by == "column" else ("column",)
        return tuple(map(place.along, axes))

    def covers(self, place: Place, name: str) -> bool:
        is_in_rows = not self.rows or place.cell.row in self.rows
        is_in_tables = not self.tables or place.experiment.name in self.tables
        return is_in_rows and is_in_tables and name in self.names(place)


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
    table_disagrees: str = ""  # how the paper's own table contradicts its sentence
    controls: list[Control] = field(default_factory=list)
    is_left_out: bool = False  # whether it needs a solver that is not installed

    @property
    def places(self) -> list[Place]:
        """The cells that its checks use."""
        return [
            place
            for place in _places(self.experiments)
            if any(c.covers(place, name) for c in self.checks for name in (*c.of, c.over))
        ]

    @property
    def cells(self) -> list[Cell]:
        return [place.cell for place in self.places]

    @property
    def readings(self) -> list[Variant]:
        """The method as published comes first."""
        names = (name for cell in self.cells for name in cell.readings)
        return list(map(Variant, dict.fromkeys(["", *names])))

    @property
    def controlled(self) -> list[Variant]:
        """Each control that changes a trial, under each reading; a repair under none."""
        return [
            variant
            for control in self.controls
            for base in (self.readings[:1] if control.kind == REPAIR else self.readings)
            if self.trials_of([variant := base._replace(control=control)]) != self.trials_of([base])
        ]

    @property
    def trials(self) -> list[Trial]:
        return self.trials_of(self.readings)

    def trials_of(self, variants: list[Variant]) -> list[Trial]:
        return unique(t for cell in self.cells for v in variants for t in v.trials(cell))


def claims_of(paper: str, quick: bool, readings: str = "best") -> list[Claim]:
    source, claims = Paper.named(paper), []
    for number, given in enumerate(source.claims() or _from_tables(source), 1):
        try:
            claims.append(_claim(number, given, paper, quick, readings))
        except InputError as error:
            raise InputError(f"{source.name}, claim {number}: {error}") from None
    return claims


def _places(experiments: list[Experiment]) -> list[Place]:
    return [Place(experiment, cell) for experiment in experiments for cell in experiment.cells]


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
    texts: dict[str, Any] = {key: str(given.get(key, "")) for key in _TEXTS}
    claim = Claim(number, tables=_names(given.get("from")), **texts)
    for name in set(claim.tables).difference(source.experiments()):
        raise unknown("table", name, source.experiments())
    experiments = [load(paper, name, False, readings) for name in claim.tables]
    if own := {key: given[key] for key in _OWN_EXPERIMENT if key in given}:
        config = source.tidied(f"claim {number}", {"rows": {"all": {}}} | own)
        config["common"] = {"pool": False} | config.get("common", {})
        experiments.append(built(source, "claims", config | {"reference": False}, False, readings))
    checks = [_check(c, experiments) for c in checked("checks", given.get("checks", []), list)]
    controls = controls_in(source.about()) | controls_in(given)
    used = {name for check in checks for name in (*check.of, check.over)}
    for experiment in experiments:
        for column in experiment.left_out:
            if column in used or experiment.name == "claims":
                reason = f"it needs the column {column}, but {experiment.left_out[column]}"
                return replace(claim, untestable=reason, is_left_out=True)
    if quick and (given.get("slow") or any("quick" in e.config for e in experiments)):
        return replace(claim, untestable="a quick run leaves its trials out")
    return replace(claim, experiments=experiments, checks=checks, controls=[*controls.values()])


def _check(given: Any, experiments: list[Experiment]) -> Check:
    given = _known("key of a check:", given, _CHECK_KEYS)
    statistics = [name for name in STATISTICS if name in given]
    limits = {k: checked(k, literal(given[k]), float) for k in _LIMITS if k in given}
    if len(statistics) != 1 or not limits:
        raise InputError(
            f"a check needs one of {', '.join(STATISTICS)}, and at_least, at_most or below"
        )
    if (statistics == ["slope"]) != ("against" in given):
        raise InputError("`slope` and `against` go together")
    check = Check(
        *(statistics[0], given[statistics[0]], _names(given.get("of")), str(given.get("over", ""))),
        rows=_names(given.get("rows")),
        against=str(given.get("against", "")),
        low=limits.get("at_least", -math.inf),
        high=limits.get("at_most", math.inf),
        below=limits.get("below"),
        tables=_names(given.get("from")),
        by=str(given.get("by", "row")),
        what=str(given.get("what", "")),
    )
    if check.statistic == "descending":
        return check
    if not (places := _places(experiments)):
        raise InputError("it needs trials: `from`, or its own `columns`")
    names = [name for place in places for name in check.names(place)]
    for kind, asked, known in (
        ("axis", [check.by], ["row", "column", "table"]),
        (
            "column",
            [*check.of, check.over],
            ["", *names, *(c for e in experiments for c in e.left_out)],
        ),
        ("row", check.rows, [place.cell.row for place in places]),
        ("table", check.tables, [experiment.name for experiment in experiments]),
    ):
        for name in set(asked).difference(known):
            raise unknown(kind, name, filter(None, dict.fromkeys(known)))
    others = dict.fromkeys(check.names(place)[0] for place in places)
    return replace(check, of=check.of or [name for name in others if name != check.over])


def _known(kind: str, given: Any, keys: tuple[str, ...]) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise InputError(f"{given!r} must be keys with values")
    for key in set(given).difference(keys):
        raise unknown(kind, str(key), keys)
    return given


def _names(given: Any) -> list[str]:
    return [] if given is None else list(map(str, given if isinstance(given, list) else [given]))
