"""The runs behind a check: ours, or the paper's printed numbers as if they were runs."""

from collections.abc import Callable, Mapping
from functools import partial

from socbench.analysis.reproduction.claims.statistics import Column, Found, Timings, statistic
from socbench.analysis.reproduction.measured import by_instance
from socbench.analysis.reproduction.published import printed_in, published_cells
from socbench.analysis.reproduction.verdicts import Published
from socbench.harness.claims import Check, Claim, Place, Variant
from socbench.harness.store import Record
from socbench.solvers.result import CONVERGED

Records = Mapping[str, Record]  # by trial key
RunsAt = Callable[[Place], list[Timings]]


def ours(claim: Claim, check: Check, name: str, records: Records, variant: Variant) -> Found:
    def runs_at(place: Place) -> list[Timings]:
        return by_instance(variant.trials(place.cell), records)

    is_random = not all(cell.options.get("fixed") for cell in claim.cells)
    return statistic(check, _columns(check, _places(claim, check, name), runs_at), is_random)


def printed(claim: Claim, check: Check, name: str) -> Found | None:
    """None if the paper prints nothing that bears on it. Cells that are errata are left out."""
    if check.statistic == "order" or (check.statistic, check.measure) == ("share", "solved"):
        return None
    values = {
        e.name: published_cells(e)
        for e in claim.experiments
        if e.name in claim.tables and "figure" not in e.config
    }
    runs_at = partial(_printed_run, check, values)
    places = [
        own for own in zip(*_places(claim, check, name), strict=True) if all(map(runs_at, own))
    ]
    if not places:
        return None
    return statistic(
        check, _columns(check, list(map(list, zip(*places, strict=True))), runs_at), False
    )


def _places(claim: Claim, check: Check, name: str) -> list[list[Place]]:
    """Those of `of`, and perhaps those of `over`."""
    names = [name, check.over] if check.over else [name]
    return [[place for place in claim.places if check.covers(place, own)] for own in names]


def _columns(check: Check, sides: list[list[Place]], runs_at: RunsAt) -> list[Column]:
    def column(places: list[Place]) -> Column:
        groups: dict[tuple[str, ...], dict[str, Timings]] = {}
        for place in places:
            group = place.along(check.by), place.along("table") * (check.by == "row")
            groups.setdefault(group, {}).update({t[0].row["key"]: t for t in runs_at(place)})
        return [list(runs.values()) for runs in groups.values()]

    return list(map(column, sides))


def _printed_run(
    check: Check, values: Mapping[str, dict[tuple[str, str], Published]], place: Place
) -> list[Timings]:
    experiment, cell = place
    if experiment.name not in values:
        return []
    shown = printed_in(experiment, cell, values[experiment.name])
    usable = {measure.strip("|"): p for measure, p in shown.values() if p.is_usable}
    needed = str(check.measure).strip("|").split("/") * (check.statistic != "share")
    failures = [p.failure or "failed" for p in usable.values() if p.has_failed]
    if not usable or not set(needed) <= set(usable) or (failures and len(needed) > 1):
        return []
    row = cell.trials[0].columns() | {measure: p.value for measure, p in usable.items()}
    row |= {"solver_status": failures[0] if failures else CONVERGED, "status": ""}
    return [[Record(row | {"key": repr((experiment.name, cell.row, cell.column))}, [], "")]]
