"""Gathers a folder's results for the template."""

import base64
from pathlib import Path
from typing import Any

import yaml
from jinja2 import Environment, PackageLoader
from matplotlib.figure import Figure

from socbench.analysis.csv_input import numbers, read_table
from socbench.analysis.display import plots
from socbench.analysis.display.table import TextTable
from socbench.analysis.pivot import by_setting
from socbench.analysis.profiles.costs import fair_groups, successes, variants
from socbench.analysis.profiles.overview import overview_of
from socbench.analysis.report import papers
from socbench.analysis.reproduction.claims import CLAIM_VERDICTS
from socbench.analysis.reproduction.claims.files import picture_of
from socbench.analysis.reproduction.scores import (
    CONTROLS,
    MEANINGS,
    about,
    in_order,
    read_comparison,
    scoreboard,
)
from socbench.analysis.reproduction.tables import heading
from socbench.analysis.usable import usable
from socbench.errors import InputError
from socbench.harness import provenance
from socbench.plugins import tables_first

_TRIAL_COLUMNS = ("status", "solver_status", "n", "iterations", "time", "kkt_error", "residual")
_MOST_PROFILES = 3  # of one table of a paper


def render(folder: Path) -> str:
    names = ("runs.csv", "comparison.csv", "figure.png")
    sources = sorted({path.parent for name in names for path in folder.rglob(name)})
    claimed = [path.parent for path in folder.rglob("claims.csv")]
    if not sources and not claimed:
        raise InputError(f"{folder} holds no runs.csv; name the out= folder of run or reproduce")
    exhibits = [s for s in sources if any((s / name).exists() for name in names[1:])]
    runs = [
        run for path in sorted(folder.rglob("provenance.json")) for run in provenance.load(path)
    ]
    homes = in_order([*claimed, *(source.parent for source in exhibits)])
    page = Environment(loader=PackageLoader("socbench.analysis.report", "."), autoescape=True)
    return page.get_template("page.html").render(
        title=_title(folder, homes),
        colours=papers.COLOURS,
        claim_verdicts=CLAIM_VERDICTS,
        scoreboard=scoreboard(folder, MEANINGS),
        controls=scoreboard(
            folder, ["reproduced", "right level only", *CONTROLS, "readings tried"]
        ),
        papers=[_paper(home, [own for own in exhibits if own.parent == home]) for home in homes],
        sweeps=[
            {"name": " ".join(source.relative_to(folder).parts) or "Runs"} | _runs(source, False)
            for source in sources
            if source not in exhibits
        ],
        provenance=[yaml.safe_dump(run, sort_keys=False, allow_unicode=True) for run in runs],
    )


def _title(folder: Path, homes: list[Path]) -> str:
    if not homes:
        return f"Benchmark results: {folder.resolve().name}"
    which = f"the paper {homes[0].resolve().name}" if len(homes) == 1 else f"{len(homes)} papers"
    return f"What reproduces in {which}"


def _picture(path: Path) -> dict[str, str]:
    return {"picture": base64.b64encode(path.read_bytes()).decode()} if path.exists() else {}


def _paper(home: Path, sources: list[Path]) -> dict[str, Any]:
    stored, sections, compared = about(home), [], []
    for source in sorted(sources, key=lambda source: tables_first(source.name)):
        section = {"heading": heading(source.name)} | stored.get("tables", {}).get(source.name, {})
        section |= papers.patterns(source)
        for image in filter(Path.exists, (source / "figure.png", source / "spread.png")):
            section[image.stem] = base64.b64encode(image.read_bytes()).decode()
        if (source / "comparison.csv").exists():
            compared.append(read_comparison(source / "comparison.csv"))
            section["grid"] = papers.grid(compared[-1], section.get("groups", {}))
            section["score"] = papers.score(compared[-1])
        sections.append(section | (_runs(source, True) if (source / "runs.csv").exists() else {}))
    scatter = papers.published_against_measured(compared) if compared else None
    return stored | {
        "claims": [own | _picture(picture_of(home, own["number"])) for own in papers.claims(home)],
        "peers": sorted({name for section in sections for name in section.get("peers", ())}),
        "fragile": papers.fragile(home),
        "name": home.resolve().name,
        "sections": sections,
        "is_quick": any(cells["note"].str.startswith("quick run").any() for cells in compared),
        "scatter": scatter and _image(scatter),
    }


def _runs(source: Path, is_exhibit: bool) -> dict[str, Any]:
    runs = read_table(source / "runs.csv", ["instance", "solver", "status", "time"])
    runs = runs[runs["reading"] == ""] if "reading" in runs else runs
    if runs.empty:
        raise InputError(f"{source / 'runs.csv'} has a header but no rows")
    groups = fair_groups(runs := usable(runs))
    if is_exhibit:  # a profile of one instance, or of one solver, says nothing
        groups = [g for g in groups if g["instance"].nunique() > 1 and variants(g).nunique() > 1]
    views = []
    for group in groups[: _MOST_PROFILES if is_exhibit else None]:
        view = overview_of(group, profile_only=is_exhibit)
        images = {name: _image(figure) for name, figure in view.figures.items()}
        views.append({"summary": view.summary_table, "images": images})
    columns = ["instance", "solver", *(name for name in _TRIAL_COLUMNS if name in runs)]
    original, runs = runs, runs.assign(solver=variants(runs))
    failed = runs.loc[~successes(runs, None), [c for c in (*columns[:4], "message") if c in runs]]
    lists = [TextTable.of("Failures", failed)]
    if not is_exhibit:
        rounded = {
            name: [f"{v:.6g}" if v == v else "" for v in numbers(runs, name)]
            for name in ("time", "kkt_error", "residual")
            if name in runs
        }
        lists.append(TextTable.of("Trials", runs[columns].assign(**rounded)))
    sizes = None if is_exhibit else by_setting(original, successes(original, None))
    return {"views": views, "sizes": sizes, "lists": [table for table in lists if table.rows]}


def _image(figure: Figure) -> str:
    return base64.b64encode(plots.rendered(figure, "png", dpi=90)).decode()
