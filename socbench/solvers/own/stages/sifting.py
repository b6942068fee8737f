"""Sifting: solves on a working set of blocks, and adds those that the outcome violates.

Inactive constraints never enter. So they cannot tie together parts that are in different units.
"""

from collections.abc import Iterator

import numpy as np

from socbench.check.rays import TOLERANCE, Ray
from socbench.cones import Cone
from socbench.linalg.matrices import dense
from socbench.problems import AffineSOCCP
from socbench.problems.scaling import has_slack
from socbench.solvers.own import settings
from socbench.solvers.own.driver import NEWTON, Search
from socbench.solvers.result import Answer
from socbench.types import Array, Mask


def stage(search: Search) -> Iterator[Answer]:
    whole = search.soccp
    if not isinstance(whole, AffineSOCCP) or whole.n > settings.CHEAP:
        return
    is_last = has_slack(whole)  # such a row seems violated until its slack enters
    is_working, is_violated = np.zeros(is_last.size, bool), _violated(whole, np.zeros(whole.n))
    while (is_new := is_violated & ~is_working).any():
        is_working |= is_new & ~is_last if (is_new & ~is_last).any() else is_new
        z, components = np.zeros(whole.n), whole.graph.components(~is_working)
        for first in np.unique(components[is_working]):
            found = _solved_on(search, whole, components == first)
            if found.ray is not None:
                ray = search.task.certificate(found.ray)
                yield (None if ray is None else search.certified(ray)) or Answer(None)
                is_violated = Ray(whole, found.ray).errors > TOLERANCE
                break
            assert found.z is not None
            z += found.z
        else:
            yield Answer(z)
            is_violated = _violated(whole, z)


def _solved_on(search: Search, whole: AffineSOCCP, blocks: Mask) -> Answer:
    """With zeros in all other blocks."""
    kept, v = blocks[whole.cone.block_of], np.zeros(whole.n)
    cone = Cone.from_blocks(whole.cone.kinds[blocks], whole.cone.lengths[blocks])
    part = AffineSOCCP.trusted(dense(whole.M)[np.ix_(kept, kept)], whole.q[kept], cone)
    found = search.solve(search.task.on(part), 0, (*NEWTON, "feasibility"))
    v[kept] = next(own for own in (found.ray, found.z, 0.0) if own is not None)
    return Answer(v) if found.ray is None else Answer(None, ray=v)


def _violated(problem: AffineSOCCP, z: Array) -> Mask:
    return problem.cone.largest(problem.cone.outside(problem.F(z), dual=True)[0]) > 0.0
