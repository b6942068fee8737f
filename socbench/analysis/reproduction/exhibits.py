"""The papers' figures and worked examples: whatever is not a grid of measurements."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from socbench.analysis.display import plots
from socbench.analysis.profiles.curves import performance_profile
from socbench.analysis.reproduction.comparison import Entry, add_falsified
from socbench.analysis.reproduction.measured import succeeded
from socbench.analysis.reproduction.published import published_values
from socbench.analysis.reproduction.verdicts import Measured, verdict
from socbench.cones import Cone
from socbench.cones.minus import MINUS_FUNCTIONS
from socbench.harness.csvfile import write_csv
from socbench.harness.experiment import Experiment
from socbench.harness.store import Record, write_histories
from socbench.solvers.smoothed import SmoothedPoint

Draw = Callable[[Experiment, dict[str, Record], Path], Figure]


def history(experiment: Experiment, records: dict[str, Record], folder: Path) -> Figure:
    write_histories(folder / "history.csv", records.values())
    curves = {cell.column: records[cell.trials[0].key].history for cell in experiment.shown}
    return plots.history_plot(curves, experiment.config["label"])


def profile(experiment: Experiment, records: dict[str, Record], folder: Path) -> Figure:
    """Success is by the paper's rule, as in the paper's own figure."""
    runs = [(cell.column, records[t.key].row) for cell in experiment.shown for t in cell.trials]
    times = pd.DataFrame(
        [(row["instance"], name, row["time"] if succeeded(row) else math.inf) for name, row in runs]
    )
    curves = performance_profile(times.groupby([0, 1])[2].median().unstack())
    write_csv(folder / "profile.csv", list(curves), curves.to_dict("records"))
    return plots.profile_plot(curves, "time")


def minus_functions(experiment: Experiment, records: dict[str, Record], folder: Path) -> Figure:
    """One panel for each value of mu."""
    mus: Sequence[float] = experiment.config["mu"]
    figure, t = (
        Figure(figsize=(4.0 + 3.0 * len(mus), 4.2), layout="constrained"),
        np.linspace(-0.4, 0.4, 801),
    )
    for axes, mu in zip(
        figure.subplots(1, len(mus), sharey=True, squeeze=False)[0], mus, strict=True
    ):
        lines = {
            name: axes.plot(t, function.value(mu, t), **plots.style(index))[0]
            for index, (name, function) in enumerate(MINUS_FUNCTIONS.items())
        }
        axes.set(xlabel="t", title=f"mu = {mu:g}")
        axes.grid(alpha=0.25)
    plots.add_legend(figure, lines)
    return figure


FIGURES: dict[str, Draw] = {draw.__name__: draw for draw in (history, profile, minus_functions)}


def penalised_jacobian(experiment: Experiment) -> list[Entry]:
    """Four times the Jacobian of Phi_p for F(x) = x + q, and its determinant.

    It is computed by the code that the penalised smoothing Newton method uses.
    """
    x, q = (np.array(experiment.config[name], dtype=float) for name in "xq")
    in_x, in_F = SmoothedPoint(Cone([x.size]), x, x + q, eps=0.0, theta=1.0).partials()
    jacobian = (in_x + in_F).toarray()
    values = {(str(i + 1), str(j + 1)): 4.0 * value for (i, j), value in np.ndenumerate(jacobian)}
    values["determinant", "1"] = np.linalg.det(jacobian)
    published = published_values(experiment.published_file)
    printed = [published[place] for place in values]
    ours = [Measured("entry", float(value), is_fixed=True) for value in values.values()]
    entries = [
        Entry(*place, p.text, m.value, f"{m.value:.5g}", *verdict(p, m), group=place[1])
        for place, p, m in zip(values, printed, ours, strict=True)
    ]
    add_falsified(entries, printed, ours)
    return entries
