"""The verdicts on a paper's claims, with their evidence."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from socbench.analysis.csv_input import read_table
from socbench.analysis.display.table import TextTable
from socbench.analysis.reproduction.measured import by_instance
from socbench.analysis.reproduction.statistics import Column, Found, descending, statistic
from socbench.analysis.reproduction.verdicts import MEAN_BAND
from socbench.files import write_atomically
from socbench.harness.claims import Check, Claim
from socbench.harness.csvfile import write_csv
from socbench.harness.experiment import Cell
from socbench.harness.store import Record, write_runs

Records = Mapping[str, Record]  # by trial key
HOLDS, UNDER_A_READING, FAILS, UNTESTED = CLAIM_VERDICTS = (
    *("holds", "holds only under a reading", "fails", "cannot be tested"),
)
COLUMNS = ("paper", "claim", "verdict", "evidence", "number", "section", "reading", "caveat")


class Judged(NamedTuple):
    verdict: str
    evidence: str
    reading: str = ""
    caveat: str = ""  # timing or rounding, if another run may give another verdict


class _Outcome(NamedTuple):
    holds: bool | None  # None if the runs give no value
    values: list[str]  # of each check
    caveat: str


def judge(claim: Claim, records: Records) -> Judged:
    if not claim.checks:
        return Judged(UNTESTED, _sentence(claim.untestable))
    used = {name for check in claim.checks for name in (*check.of, check.over)}
    cells = [cell for cell in claim.cells if cell.column in used]
    names = dict.fromkeys(name for cell in cells for name in cell.readings)
    own, others = _outcome(claim, records, ""), {n: _outcome(claim, records, n) for n in names}
    helping = [name for name, other in others.items() if other.holds and not own.holds]
    has_value = any(outcome.holds is not None for outcome in (own, *others.values()))
    verdict = HOLDS if own.holds else FAILS if has_value else UNTESTED
    verdict = UNDER_A_READING if helping else verdict
    told = zip(map(_described, claim.checks), own.values, strict=True)
    evidence = "; ".join(f"{what}: {values}" for what, values in told)
    parts = [evidence] + [
        f"under the reading {name} it {'holds' if other.holds else 'fails'}: "
        + "; ".join(other.values)
        for name, other in others.items()
        if other.holds is not None and (other.holds != own.holds or not own.holds)
    ]
    substitutes = dict.fromkeys(filter(None, (c.options.get("substitute") for c in cells)))
    if excuse := "; ".join(filter(None, [claim.untestable, *substitutes])):
        parts[0] = f"as a stand-in test it {'holds' if own.holds else 'fails'}: {evidence}"
        verdict, parts, helping = UNTESTED, [excuse, *parts], []
    deciding = [own] if own.holds else [own, *others.values()]
    caveat = max(outcome.caveat for outcome in deciding) * (not excuse)
    evidence = " ".join(map(_sentence, filter(None, [*parts, claim.note])))
    return Judged(verdict, evidence, " ".join(helping), caveat)


def write_claims(folder: Path, claims: list[Claim], records: Records) -> TextTable:
    """Into a paper's folder. The stored verdicts on its other claims stay."""
    path, paper = folder / "claims.csv", folder.name
    stored = read_claims(path).to_dict("records") if path.exists() else []
    lines = {str(line["number"]): line for line in stored} | {
        str(claim.number): {"paper": paper, "claim": claim.text, "section": claim.section}
        | {"number": claim.number, **judge(claim, records)._asdict()}
        for claim in claims
    }
    write_csv(path, COLUMNS, (lines[number] for number in sorted(lines, key=int)))
    own = [
        records[trial.key]._replace(row=records[trial.key].row | {"claim": claim.number})
        for claim in claims
        for trial in claim.trials * (not claim.tables)
    ]
    if own:
        write_runs(folder / "claim_runs.csv", own)
    table = TextTable.of(f"{paper}: the paper's claims.", read_claims(path)[list(COLUMNS[1:4])])
    write_atomically(folder / "claims.md", table.markdown())
    return table


def read_claims(path: Path) -> pd.DataFrame:
    return read_table(path, COLUMNS)


def column_of(cells: list[Cell], name: str, records: Records, reading: str = "") -> Column:
    return [
        by_instance(cell.readings.get(reading, cell.trials), records)
        for cell in cells
        if cell.column == name
    ]


def _outcome(claim: Claim, records: Records, reading: str) -> _Outcome:
    parts, results, caveat = [], [], ""
    for check in claim.checks:
        cells = [cell for cell in claim.cells if not check.rows or cell.row in check.rows]
        found = dict(_values(check, cells, records, reading))
        listed = ", ".join(
            _number(value) + f" for {name}" * bool(name) + f" ({detail})" * bool(detail)
            for name, (value, detail) in found.items()
        )
        parts.append(listed)
        for value, _ in found.values():
            results.append(None if math.isnan(value) else check.admits(value))
            if _is_close(value, check):
                moves = any(cell.options.get("rounding") for cell in cells)
                caveat = "timing" if "time" in str(check.measure) else caveat or "rounding" * moves
    holds = False if False in results else None if None in results else True
    return _Outcome(holds, parts, caveat)


def _values(
    check: Check, cells: list[Cell], records: Records, reading: str
) -> Iterator[tuple[str, Found]]:
    if check.statistic == "descending":
        yield "", descending(check)
        return
    other = column_of(cells, check.over, records, reading) if check.over else None
    for name in check.of:
        yield name, statistic(check, column_of(cells, name, records, reading), other)


def _described(check: Check) -> str:
    measure = " >= ".join(check.measure) if isinstance(check.measure, list) else check.measure
    what = {
        "median": f"median {measure}",
        "spread": f"largest over least {measure}",
        "slope": f"log-log slope of {measure} against {check.against.rpartition('.')[2]}",
        "share": f"share {'' if measure in ('solved', 'converged') else 'failing by '}{measure}",
        "order": "order of convergence",
        "descending": f"largest breach of {measure}",
    }[check.statistic]
    what += f" over that of {check.over}" * bool(check.over)
    limits = {"at least": check.low, "at most": check.high, "below": check.below}
    needed = (f"{k} {v:g}" for k, v in limits.items() if v is not None and math.isfinite(v))
    return f"{what} (must be {' and '.join(needed)})"


def _is_close(value: float, check: Check) -> bool:
    limits = (limit for limit in (check.low, check.high, check.below) if limit)
    return any(1 / MEAN_BAND < value / limit < MEAN_BAND for limit in limits)


def _number(value: float) -> str:
    return "none" if math.isnan(value) else "infinite" if math.isinf(value) else f"{value:.3g}"


def _sentence(text: str) -> str:
    is_name = any(c.isdigit() or c == "_" for c in text.partition(" ")[0])
    return (text if is_name else text[:1].upper() + text[1:]).rstrip(".") + "."
