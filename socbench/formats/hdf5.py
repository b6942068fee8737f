"""Guarded access to an HDF5 file: it cannot lead to another file or claim more than it holds."""

import io
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

import h5py
import numpy as np

from socbench.errors import InputError, one_line
from socbench.formats.compressed import from_compressed, integers
from socbench.formats.limits import check_claim

# Deflate, shuffle, checksum and h5py's LZF. Any other filter would be loaded as a plug-in.
_FILTERS = (1, 2, 3, 32000)


class Node:
    """A group or a data set."""

    def __init__(self, item: Any, file_size: int) -> None:
        self.item, self.file_size, self.place = item, file_size, str(item.name)

    def names(self) -> list[str]:
        return [str(name) for name in self.item] if isinstance(self.item, h5py.Group) else []

    def __getitem__(self, name: str) -> "Node":
        place = f"{self.place.rstrip('/')}/{name}"
        if name not in self.names():
            raise InputError(f"{place} is missing")
        # A soft link is refused too, since its path may pass through an external one.
        if not isinstance(self.item.get(name, getlink=True), h5py.HardLink):
            raise InputError(f"{place} is a soft or external link; links are not followed")
        return Node(self.item[name], self.file_size)

    def array(self, references: bool = False) -> Any:
        data = self.item
        if not isinstance(data, h5py.Dataset) or data.shape is None:
            raise InputError(f"{self.place} is not an array")
        if data.is_virtual or data.external:
            raise InputError(f"{self.place} keeps its data in an external file, which is refused")
        layout = data.id.get_create_plist()
        if any(layout.get_filter(k)[0] not in _FILTERS for k in range(layout.get_nfilters())):
            raise InputError(f"{self.place} uses a compression filter that is not supported")
        if data.dtype.kind not in "biuf" and not references:
            raise InputError(f"{self.place}: complex or non-numeric data is not supported")
        largest = max(data.size, np.prod(data.chunks or 0, dtype=object)) * data.dtype.itemsize
        check_claim(self.place, largest, min(data.id.get_storage_size(), self.file_size))
        return np.asarray(data[()])

    def integer(self) -> int:
        values = integers(self.place, self.array())
        if values.size != 1:
            raise InputError(f"{self.place} must hold one number, not {values.size}")
        return int(values[0])


@contextmanager
def opened(data: bytes) -> Iterator[Node]:
    try:
        with h5py.File(io.BytesIO(data), "r") as file:
            yield Node(file, len(data))
    except InputError:
        raise
    except (OSError, KeyError, RuntimeError, TypeError, ValueError, OverflowError) as error:
        raise InputError(f"HDF5 structure: truncated or corrupt ({one_line(error)})") from None


def matlab_variables(root: Node, names: Collection[str]) -> dict[str, Any]:
    """As `mat5.variables`, for a MATLAB v7.3 file."""
    found = {name: _matlab_value(root[name], 0) for name in root.names() if name in names}
    if "K" in found or "blk" in found:
        return found
    return found | {
        name: {f: _matlab_value(root[name][f], 1) for f in root[name].names() if f in names}
        for name in root.names()
        if name not in names and not name.startswith("#")
    }


def _matlab_value(node: Node, depth: int) -> Any:
    item = node.item
    if isinstance(item, h5py.Group) and "MATLAB_sparse" not in item.attrs and depth < 2:
        return {field: _matlab_value(node[field], depth + 1) for field in node.names()}
    if isinstance(item, h5py.Dataset) and item.dtype == h5py.ref_dtype and depth < 2:
        cells = node.array(references=True).ravel()
        return [_matlab_value(Node(item.file[cell], node.file_size), 2) for cell in cells]
    values = _matlab_array(node)
    if item.attrs.get("MATLAB_class") in (b"char", "char"):
        return np.ravel(values).astype("u1").tobytes().decode("latin-1")
    return values


def _matlab_array(node: Node) -> Any:
    attributes = node.item.attrs
    if "MATLAB_sparse" in attributes:
        pointers = node["jc"].array()
        shape = int(integers(node.place, attributes["MATLAB_sparse"]).item()), pointers.size - 1
        is_zero = "data" not in node.names()
        rows, data = ([], []) if is_zero else (node["ir"].array(), node["data"].array())
        return from_compressed(node.place, shape, pointers, rows, data, by_rows=False)
    if "MATLAB_empty" in attributes and np.any(attributes["MATLAB_empty"]):
        return np.zeros((0, 0))  # the data set holds only the dimensions
    return node.array().astype(float).T  # MATLAB stores by columns
