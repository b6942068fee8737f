"""Calls a peer that is written in MATLAB, from the user's own installation."""

import math
import os
from functools import cache
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from socbench.engines.calls import calling, results
from socbench.engines.engine import Overdue
from socbench.engines.languages import LANGUAGES
from socbench.engines.script import Script
from socbench.engines.wire import scalars
from socbench.errors import NotInstalled
from socbench.limits import GRACE
from socbench.solvers.peers.adapter import NO_FEASIBLE_POINT, NO_LOWER_BOUND, PeerOutput
from socbench.solvers.peers.form import ConicForm
from socbench.solvers.result import CONVERGED, Status
from socbench.solvers.sedumi_form import Layout
from socbench.solvers.task import Task
from socbench.types import Array

# Their dual problem is the ConicForm: their y is its point, and their x its multipliers.
_CLAIMS = {"primal infeasible": NO_LOWER_BOUND, "dual infeasible": NO_FEASIBLE_POINT}
_CLAIMS |= {"solved": CONVERGED, "iteration limit": Status.ITERATION_LIMIT}


class MatlabPeer(NamedTuple):
    name: str

    def folder(self) -> Path:
        variable, entry = f"SOCBENCH_{self.name.upper()}", f"{self.name.lower()}.m"
        if not (given := os.environ.get(variable)):
            raise NotInstalled(
                f"the peer {self.name} is not installed; install it as github.com/sqlp/"
                f"{self.name.lower()} says, and set {variable} to its folder"
            )
        if not ((folder := Path(given).expanduser().resolve()) / entry).is_file():
            raise NotInstalled(f"{variable} is {given}, which holds no {entry}")
        LANGUAGES[".m"].program()
        return folder

    def files(self) -> list[Path]:
        return _code_in(self.folder())

    def run(
        self,
        task: Task,
        conic: ConicForm,
        engine: str | None,
        options: dict[str, Any],
        start: tuple[Array, Array, Array] | None = None,
    ) -> PeerOutput:
        """`start` holds the point, the multipliers and the slacks."""
        layout, path = Layout(conic.cone), Path(__file__).with_name(f"call_{self.name.lower()}.m")
        data = {"At": layout.forward(conic.G), "b": -conic.c, "c": layout.forward(conic.h)}
        if start is not None:
            data |= {"y0": start[0], "x0": layout.forward(start[1]), "z0": layout.forward(start[2])}
        inputs = {"folder": str(self.folder()), "data": data | {"K": layout.K}, "options": options}
        request, began = {"action": "call", "seed": 0, "outputs": 3}, perf_counter()
        with calling(_script(path), engine) as call:
            call.exchange(request | {"inputs": {"folder": inputs["folder"]}})
            task.began += perf_counter() - began  # starting and parsing are not the peer's time
            try:
                x, y, info = results(
                    call.exchange(request | {"inputs": inputs}, task.time_left() + GRACE)
                )
            except Overdue:
                late = (task.time_limit or 0.0) + GRACE
                return PeerOutput(Status.TIME_LIMIT, "", None, None, 0, late, math.nan)
        info, output = scalars(info), (np.ravel(y), layout.back(np.ravel(x)))
        return PeerOutput(
            _CLAIMS.get(info["status"], Status.STALLED),
            f"{self.name}: {info['status']}",
            *output,
            info["iterations"],
            float(info["seconds"]),
            float(info["cpu"]),
            {"interpreter": call.engine.description, "peer_version": info["version"]},
        )


@cache
def _script(path: Path) -> Script:
    return Script(path, path.read_bytes())


@cache
def _code_in(folder: Path) -> list[Path]:
    return sorted(folder.rglob("*.m"))
