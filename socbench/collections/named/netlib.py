"""Collection: Netlib's linear programs, feasible and infeasible, in Tim Davis's form."""

from socbench.collections.catalogue import Source
from socbench.collections.collection import Collection

SOURCE = Source(
    "netlib",
    "oxfordcontrol/ClarabelBenchmarks",
    "3679912c6bbd3f64c5c962f9d1c09d524561c412",
    licence="Apache-2.0, that of the repository",
    credit="Netlib (Gay; Chinneck), converted by Davis with Resende and Veiga's program",
)
generate = Collection(SOURCE, __name__)
