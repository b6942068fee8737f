"""Array type aliases."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Matrix: TypeAlias = Any  # dense, SciPy sparse or structured: anything with `@` and `.T`

# For the compiled core, where hatch_build.py gives them their meaning in C. Arrays are contiguous.
Vec: TypeAlias = Any  # of float64
Mat: TypeAlias = Any
Stack: TypeAlias = Any
SingleVec: TypeAlias = Any  # of float32
SingleMat: TypeAlias = Any
Idx: TypeAlias = Any  # of int64
NarrowIdx: TypeAlias = Any  # of int32
Flags: TypeAlias = Any  # of bool
Index: TypeAlias = int
Flag: TypeAlias = bool
Void: TypeAlias = None
Routine: TypeAlias = Any  # of BLAS or LAPACK; it ignores the arguments beyond its own
Triple: TypeAlias = tuple[float, float, float]
