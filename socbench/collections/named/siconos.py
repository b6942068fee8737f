"""Collection: the contact, LCP, MLCP and relay problems in Siconos's tests."""

from socbench.collections.catalogue import Source
from socbench.collections.collection import Collection

SOURCE = Source(
    "siconos",
    "siconos/siconos",
    "6070f0f6fcd9e12457f509211e88a1a583b811bc",
    licence="Apache-2.0",
    credit="the Siconos developers, INRIA",
)
generate = Collection(SOURCE, __name__)
