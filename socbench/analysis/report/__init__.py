"""One self-contained HTML page for a folder of results."""

from socbench.analysis.report.page import render

__all__ = ["render"]
