"""Other tools' results: their layouts, their marks of failure, and their settings."""

import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd
import yaml

from socbench.analysis.csv_input import number_texts
from socbench.analysis.profiles.costs import instances, variants
from socbench.errors import InputError, one_line

_SETTING = re.compile(
    r"(solver)?(settings?|config(uration)?|opt(ion)?s|param(eter)?s|variant|version|tolerance)"
    r"(name|id)?"
)
_NO_SETTING = re.compile(
    r"instance|solver|solver\..*|.*status|message|time|iterations|evaluations|"
    r"|(run|rep|repeat|repetition|replicate|trial|sample)(_?(id|no|index|number))?"
)
_SUMMARY = re.compile(r"(grand )?total|sum|average|(geo(metric )?)?mean|median", re.IGNORECASE)
_FAILED = re.compile(
    r"f|fail(ed|ure)?|timed?[-_ ]?(out|limit)|t[./]?[ol]\.?|tle|oom|dnf|[>≥].*\d.*"
    r"|\+?inf(inity)?|\N{INFINITY}",
    re.IGNORECASE,
)
_PERPROF = re.compile(r"\s*---\s*\n(?P<head>.*?)^---\s*$(?P<body>.*)", re.DOTALL | re.MULTILINE)


def from_perprof(path: Path, text: str, metric: str) -> str:
    """perprof-py's lines of name, exit flag and cost, as CSV. Any other text is left as it is."""
    match = _PERPROF.match("\n".join(text.splitlines()))
    lines = [line.split() for line in (match["body"] if match else text).splitlines()]
    lines = [words for words in lines if words and not words[0].startswith("#")]
    if not match and not (lines and all(words[1:2] in (["c"], ["d"]) for words in lines)):
        return text
    try:
        head = dict(yaml.safe_load(match["head"]) or {}) if match else {}
        places = [
            int(head.get(f"col_{n}", k)) - 1 for k, n in enumerate(("name", "exit", "time"), 1)
        ]
        least, most = float(head.get("mintime", 0)), float(head.get("maxtime", "inf"))
        good = head.get("success", "c")
        good = [
            str(word).strip() for word in (good if isinstance(good, list) else str(good).split(","))
        ]
        rows = []
        for name, flag, cost in ([words[k] for k in places] for words in lines):
            is_solved = flag in good and float(cost) < most
            rows.append([name, str(is_solved), max(float(cost), least) if is_solved else ""])
    except (yaml.YAMLError, ValueError, TypeError, IndexError) as error:
        raise InputError(f"{path} is no valid table of perprof-py: {one_line(error)}") from None
    if head.get("subset"):
        raise InputError(f"{path}: perprof-py's subset is not read; use where.instance=")
    frame = pd.DataFrame(rows, columns=["instance", "status", metric])
    return frame.assign(solver=head.get("algname") or path.stem).to_csv(index=False)


def with_failures(table: pd.DataFrame, measures: Sequence[str]) -> pd.DataFrame:
    """A cost of `inf` or `timeout` is a failure, whatever the status says."""
    if "format_version" in table:
        return table
    table = table.copy()
    for name in {"time", *measures}.intersection(table) - {"objective"}:
        is_marked = table[name].map(_FAILED.fullmatch).astype(bool)
        table.loc[is_marked, [n for n in (name, "kkt_error") if n in table]] = ""
        table.loc[is_marked & (table["status"] != "time_limit"), "status"] = "false"
    return table


def refuse_totals(table: pd.DataFrame) -> None:
    for line, name in table["instance"].items():
        if _SUMMARY.fullmatch(name):
            raise InputError(
                f"{table.attrs['path']}: line {line}: {name} is no instance; remove it"
            )


def from_wide(table: pd.DataFrame, metric: str) -> pd.DataFrame:
    """A column of costs for each solver; an empty or infinite one is a failure."""
    shared = [name for name in ("instance", "problem", "n", "size", "seed") if name in table]
    solvers = [
        n for n in table if n not in shared and (n or table[n].any()) and _is_costs(table[n])
    ]
    if not solvers or "" in solvers or table.attrs["twice"] - {""}:
        raise InputError(f"{table.attrs['path']}: each solver's column needs a name of its own")
    parts = []
    for name in solvers:
        blanked = table.assign(**{name: ["" if _FAILED.fullmatch(t) else t for t in table[name]]})
        costs = number_texts(blanked, name)
        status = ["solved" if cost else "false" for cost in costs]
        columns = {"solver": table.attrs["headings"][name], "status": status, metric: costs}
        parts.append(table[shared].assign(**columns).rename(index=f"{{}}, column {name}".format))
    long = pd.concat(parts)
    long.attrs = table.attrs | {"delimiter": ","}
    return long


def _is_costs(cells: pd.Series) -> bool:
    """Anything but a column of remarks."""
    return not cells.any() or any(re.match(r"[\d.]", c) or _FAILED.fullmatch(c) for c in cells)


def settings(table: pd.DataFrame, measures: Sequence[str]) -> list[str]:
    """By name, or as columns that tell repeated rows apart and whose values recur, as those of a
    measurement do not. The column with the fewest values is tried first."""
    found = [name for name in table if _SETTING.fullmatch(re.sub(r"[\W_]", "", name))]
    others = [n for n in table if n not in (*found, *measures) and not _NO_SETTING.fullmatch(n)]
    problems, labels = instances(table), variants(table)
    for name in sorted(others, key=lambda name: table[name].nunique()):
        counts = table.groupby([problems, labels, *(table[n] for n in found)])[name].nunique()
        values = table[name].groupby(labels)
        recur = values.nunique() <= (values.size() / 2).clip(lower=counts.max())
        found += [name] * bool(counts.max() > 1 and recur.all())
    return found
