"""Collection: the cone programs of the seventh DIMACS challenge."""

from socbench.collections.catalogue import Source
from socbench.collections.collection import Collection

SOURCE = Source(
    "dimacs",
    "vsdp/DIMACS",
    "a1a14d10e2e75c7243440bdf140db27d8db6b1ce",
    licence="GPL-3.0, that of the repository",
    credit="Pataki and Schmieta, and contributors",
)
generate = Collection(SOURCE, __name__)
