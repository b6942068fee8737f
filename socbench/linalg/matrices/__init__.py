"""How matrices are stored, multiplied and scaled."""

from socbench.linalg.matrices.basic import (
    Saddle,
    Skew,
    dense,
    entries,
    explicit,
    is_equal,
    is_finite,
    is_symmetric,
    largest_entry,
    norm_estimate,
    scale_rows_and_columns,
    symmetrising_signs,
    with_data,
)

__all__ = [
    "Saddle",
    "Skew",
    "dense",
    "entries",
    "explicit",
    "is_equal",
    "is_finite",
    "is_symmetric",
    "largest_entry",
    "norm_estimate",
    "scale_rows_and_columns",
    "symmetrising_signs",
    "with_data",
]
