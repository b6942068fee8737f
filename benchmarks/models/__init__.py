"""Models as users write them in cvxpy, in their own units, each with an independent truth.

The truth is a closed form, or SciPy's answer, or a peer's answer to the model in tame units.
"""

from benchmarks.models import control, filters, finance, maps, planning, regressions, structures  # noqa: F401
from benchmarks.models.common import MODELS, Model

__all__ = ["MODELS", "Model"]
