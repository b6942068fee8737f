"""Collection: FCLIB's frictional contact problems, local, global and rolling."""

from socbench.collections.catalogue import Source
from socbench.collections.collection import Collection

SOURCE = Source(
    "fclib",
    "FrictionalContactLibrary/fclib-library",
    "3e2066ef9ba501cf8872ef60be845776d400c5f1",
    licence="none is stated; its README calls the collection open source",
    credit="Acary, Bremond, Koziara and Perignon, INRIA report RT-0444 (2014), and contributors",
    is_in_lfs=True,
)
generate = Collection(SOURCE, __name__)
