"""Collection: the continuous cone programs of CBLIB that ClarabelBenchmarks holds."""

from socbench.collections.catalogue import Source
from socbench.collections.collection import Collection

SOURCE = Source(
    "cblib",
    "oxfordcontrol/ClarabelBenchmarks",
    "3679912c6bbd3f64c5c962f9d1c09d524561c412",
    licence="CBLIB's data licence, (c) 2012-2021 Zuse Institute Berlin",
    credit="Friberg, Math. Program. Comput. 8 (2016) 191-214, and contributors",
)
generate = Collection(SOURCE, __name__)
