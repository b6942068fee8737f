"""claims.csv, and what goes with it in a paper's folder."""

from pathlib import Path
from typing import Any

import pandas as pd

from socbench.analysis.csv_input import read_table
from socbench.analysis.display import plots
from socbench.analysis.display.table import TextTable
from socbench.analysis.reproduction.claims.evidence import details, evidence
from socbench.analysis.reproduction.claims.judgement import UNDER_A_READING, Judged, judge
from socbench.analysis.reproduction.claims.plot import claim_plot
from socbench.analysis.reproduction.claims.runs import Records
from socbench.files import write_atomically
from socbench.harness.claims import Claim
from socbench.harness.csvfile import write_csv
from socbench.harness.store import Record, write_runs

COLUMNS = ("paper", "claim", "verdict", "evidence", "number", "section", "reading", "caveat")
LATER_COLUMNS = ("note", "details")


def write_claims(
    folder: Path, claims: list[Claim], records: Records, every: list[Claim] | None = None
) -> TextTable:
    """Into a paper's folder. The stored verdicts on the others of `every` claim stay."""
    path, every, found = folder / "claims.csv", every or claims, [judge(c, records) for c in claims]
    stored = read_claims(path).to_dict("records") if path.exists() else []
    lines = {(line["number"], line["claim"]): line for line in stored}
    lines |= {(str(j.claim.number), j.claim.text): _line(folder.name, j) for j in found}
    current = [key for claim in every if (key := (str(claim.number), claim.text)) in lines]
    write_csv(path, (*COLUMNS, *LATER_COLUMNS), map(lines.__getitem__, current))
    for judged in found:
        (picture := picture_of(folder, judged.claim.number)).unlink(missing_ok=True)
        if figure := claim_plot(judged):
            write_atomically(picture, plots.rendered(figure, "png", dpi=100))
        if len(claims) < len(every) and (runs := _runs(judged, records)):
            write_runs(picture.with_name(f"{picture.stem}_runs.csv"), runs)
    if len(claims) == len(every) and (runs := [r for j in found for r in _runs(j, records)]):
        write_runs(folder / "claim_runs.csv", runs)
    title, whole = f"{folder.name}: the paper's claims.", read_claims(path)
    write_atomically(
        folder / "claims.md", TextTable.of(title, whole[list(COLUMNS[1:4])]).markdown()
    )
    own = whole[whole["number"].isin([str(claim.number) for claim in claims])]
    table = TextTable.of(title, own[list(COLUMNS[1:4])])
    table.notes += details(found[0]) * (len(found) == 1)
    return table


def read_claims(path: Path) -> pd.DataFrame:
    claims = read_table(path, COLUMNS)
    return claims.assign(**{name: "" for name in LATER_COLUMNS if name not in claims})


def picture_of(folder: Path, number: int | str) -> Path:
    return folder / "claims" / f"claim{number}.png"


def _line(paper: str, judged: Judged) -> dict[str, Any]:
    claim = judged.claim
    return {
        "paper": paper,
        "claim": claim.text,
        "verdict": judged.verdict,
        "evidence": evidence(judged),
        "number": claim.number,
        "section": claim.section,
        "reading": " ".join(judged.helping_readings) * (judged.verdict == UNDER_A_READING),
        "caveat": judged.caveat,
        "note": claim.note,
        "details": "\n".join(details(judged)),
    }


def _runs(judged: Judged, records: Records) -> list[Record]:
    """Those that no table's runs.csv holds."""
    claim, rows = judged.claim, dict[str, Record]()
    for variant, _ in judged.findings:
        control = variant.control.name if variant.control else ""
        labels = {"claim": claim.number, "reading": variant.reading, "control": control}
        for trial in claim.trials_of([variant]) * bool(control or not claim.tables):
            rows.setdefault(
                trial.key, records[trial.key]._replace(row=records[trial.key].row | labels)
            )
    return list(rows.values())
