"""A paper's published values beside ours: verdicts, tables, figures and the scoreboard."""

from socbench.analysis.reproduction.folder import write_experiment
from socbench.analysis.reproduction.scores import scoreboard

__all__ = ["scoreboard", "write_experiment"]
