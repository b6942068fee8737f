"""Collection: Maros and Meszaros's convex quadratic programs."""

from socbench.collections.catalogue import Source
from socbench.collections.collection import Collection

SOURCE = Source(
    "maros_meszaros",
    "qpsolvers/maros_meszaros_qpbenchmark",
    "0cae37f473c2fd0a762e537a61bd4db5b31ff00c",
    licence="Apache-2.0, that of the repository",
    credit="Maros and Meszaros, Optim. Methods Softw. 11 (1999) 671-681; converted for OSQP",
)
generate = Collection(SOURCE, __name__)
