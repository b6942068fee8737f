"""A generator that is written in MATLAB or Julia. It returns a problem in SeDuMi's variables."""

from typing import Any

import numpy as np

from socbench.engines.calls import calling, results
from socbench.engines.script import Script
from socbench.engines.wire import scalars
from socbench.errors import InputError
from socbench.formats import sedumi
from socbench.problems import Problem
from socbench.problems.arrays import as_vector


class ForeignGenerator(Script):
    def __call__(
        self, rng: np.random.Generator, /, engine: str | None = None, **options: Any
    ) -> Problem:
        seed = rng.bit_generator.seed_seq.entropy  # type: ignore[attr-defined]
        inputs = {"opts": options} if self.inputs else {}
        request = {"action": "call", "seed": seed, "inputs": inputs, "outputs": len(self.outputs)}
        with calling(self, engine) as call:
            values = results(call.exchange(request))
        is_struct = isinstance(values[0], dict)
        fields = values[0] if is_struct else dict(zip(self.outputs, values, strict=False))
        try:
            return _problem(fields)
        except InputError as error:
            raise InputError(f"what {self.path.name} returned: {error}") from None


def _problem(fields: dict[str, Any]) -> Problem:
    problem = sedumi.load({name: fields[name] for name in sedumi.NAMES if name in fields})
    for name, attribute in (("solution", "solution"), ("x0", "start")):
        if name in fields:
            setattr(problem, attribute, as_vector(name, fields[name], problem.n))
    taken = (*sedumi.NAMES, "solution", "x0")
    problem.facts |= {name: value for name, value in scalars(fields).items() if name not in taken}
    return problem
