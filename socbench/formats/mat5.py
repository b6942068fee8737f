"""MATLAB's level 5 container (-v6 and -v7): numbers, text, sparse matrices, cells and structs.

scipy.io.loadmat trusts the sizes and type codes in a file, so a corrupt one can exhaust memory
or crash the interpreter. Here every element is checked against the bytes that hold it.
"""

import math
import zlib
from collections.abc import Collection, Iterator
from itertools import islice
from typing import Any

import numpy as np

from socbench.errors import InputError
from socbench.formats.compressed import from_compressed, integers
from socbench.formats.limits import check_claim

_NUMBERS = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8"}
_NUMBERS |= {12: "i8", 13: "u8", 16: "u1", 17: "u2", 18: "u4"}
_MATRIX, _COMPRESSED = 14, 15
_CELL, _STRUCT, _TEXT, _SPARSE, _NUMERIC = 1, 2, 4, 5, range(6, 16)
_LOGICAL, _COMPLEX = 0x200, 0x800
_DEEPEST = 3  # as in model.K.sos.type

Element = tuple[int, memoryview]


def variables(data: bytes, names: Collection[str]) -> dict[str, Any]:
    """The named variables, and the fields so named of other structs.

    A struct becomes a dict, and a cell array a list, column by column.
    """
    if data[124:128] not in (b"\x00\x01IM", b"\x01\x00MI"):
        raise InputError("header: not a MAT file of version 5 to 7.3, or truncated")
    reader, found = _Reader("<" if data[126:128] == b"IM" else ">"), {}
    others = []
    for count, (kind, body) in enumerate(reader.elements(memoryview(data)[128:], "file"), 1):
        place = f"variable {count}"
        if kind == _COMPRESSED:
            kind, body = next(reader.elements(reader.inflate(body, place), place))
        if kind != _MATRIX:
            raise InputError(f"{place}: corrupt element of type {kind}")
        parts = reader.elements(body, place)
        flags, shape, name = reader.header(parts, place)
        if name in names:
            found[name] = reader.array(parts, flags, shape, f"variable {name}", 0)
        elif flags & 0xFF == _STRUCT and math.prod(shape) == 1:
            others.append((name, parts))
    if "K" not in found and "blk" not in found:
        found |= {n: reader.struct(parts, f"variable {n}", 0, names) for n, parts in others}
    return found


class _Reader:
    def __init__(self, order: str) -> None:
        self.order = order

    def _tag(self, data: Any) -> list[int]:
        return np.frombuffer(data[:8], self.order + "u4").tolist()

    def elements(self, data: memoryview, place: str) -> Iterator[Element]:
        while len(data):
            if len(data) < 8:
                raise InputError(f"{place}: ends inside an element; is it truncated?")
            kind, size = self._tag(data)
            start, end = 8, 8 + size + (0 if kind == _COMPRESSED else -size % 8)
            if kind >> 16:  # a small element shares its eight bytes with the tag
                kind, size, start, end = kind & 0xFFFF, kind >> 16, 4, 8
            if start + size > min(len(data), end):
                raise InputError(f"{place}: an element claims {size} bytes that are not there")
            yield kind, data[start : start + size]
            data = data[end:]

    def inflate(self, packed: memoryview, place: str) -> memoryview:
        try:
            size = 8 + self._tag(zlib.decompressobj().decompress(packed, 8).ljust(8, b"\0"))[1]
            check_claim(place, size, len(packed))
            stream = zlib.decompressobj()
            data = stream.decompress(packed, size + 8)
        except zlib.error as error:
            raise InputError(f"{place}: corrupt compressed data ({error})") from None
        if not stream.eof or len(data) < 8:
            raise InputError(f"{place}: the compressed data does not match its size")
        return memoryview(data)

    def numbers(self, parts: Iterator[Element], place: str) -> Any:
        kind, body = next(parts, (0, memoryview(b"")))
        if kind not in _NUMBERS or len(body) % int(_NUMBERS[kind][1]):
            raise InputError(f"{place}: corrupt or missing element of type {kind}")
        return np.frombuffer(body, self.order + _NUMBERS[kind])

    def header(self, parts: Iterator[Element], place: str) -> tuple[int, list[int], str]:
        flags = integers(place, self.numbers(parts, place))
        if flags.size != 2:
            raise InputError(f"{place}: corrupt array flags")
        if flags[0] & 0xFF > _NUMERIC[-1]:  # an object, whose header differs
            return int(flags[0]), [], ""
        shape = integers(place, self.numbers(parts, place)).tolist()
        if not 2 <= len(shape) <= 32 or min(shape) < 0:
            raise InputError(f"{place}: corrupt dimensions")
        return int(flags[0]), shape, self.numbers(parts, place).tobytes().decode("latin-1")

    def array(
        self, parts: Iterator[Element], flags: int, shape: list[int], place: str, depth: int
    ) -> Any:
        kind = flags & 0xFF
        if flags & _COMPLEX:
            raise InputError(f"{place}: complex data is not supported")
        if kind == _STRUCT and depth < _DEEPEST and math.prod(shape) == 1:
            return self.struct(parts, place, depth)
        if kind == _CELL and depth <= _DEEPEST:
            return [self._member(part, f"{place}{{{k}}}", depth) for k, part in enumerate(parts, 1)]
        if kind == _TEXT:
            return self.numbers(parts, place).astype("u1").tobytes().decode("latin-1")
        stored = list(islice(parts, 3))
        parts, is_logical = iter(stored), flags & _LOGICAL
        # Octave gives a logical sparse matrix the class of a dense one.
        if (kind == _SPARSE or (is_logical and len(stored) == 3)) and len(shape) == 2:
            indices, pointers = self.numbers(parts, place), self.numbers(parts, place)
            # MATLAB tags the bytes of a logical one as doubles; all of them are ones.
            data = np.ones(indices.size) if is_logical else self.numbers(parts, place)
            return from_compressed(place, (shape[0], shape[1]), pointers, indices, data, False)
        if kind not in _NUMERIC:
            raise InputError(f"{place}: MATLAB class {kind} is neither numeric nor a plain struct")
        values = self.numbers(parts, place)
        if values.size != math.prod(shape):
            raise InputError(f"{place}: claims the shape {shape}, but holds {values.size} numbers")
        # Whole numbers are stored in the smallest type that holds them, in which -b would wrap.
        return values.astype(float).reshape(shape if values.size else (0, 0), order="F")

    def struct(
        self, parts: Iterator[Element], place: str, depth: int, only: Collection[str] = ()
    ) -> dict[str, Any]:
        width, text = integers(place, self.numbers(parts, place)), self.numbers(parts, place)
        if width.size != 1 or width[0] < 1 or text.nbytes % width[0]:
            raise InputError(f"{place}: corrupt field names")
        fields = {}
        for at in range(0, text.nbytes, width[0]):
            name = text.tobytes()[at : at + width[0]].partition(b"\0")[0].decode("latin-1")
            part = next(parts, (0, memoryview(b"")))
            if name in fields:
                raise InputError(f"{place}.{name}: the field stands twice")
            if not only or name in only:
                fields[name] = self._member(part, f"{place}.{name}", depth)
        return fields

    def _member(self, part: Element, place: str, depth: int) -> Any:
        if part[0] != _MATRIX:
            raise InputError(f"{place}: the field is missing or corrupt")
        if not len(part[1]):
            return np.zeros((0, 0))
        members = self.elements(part[1], place)
        return self.array(members, *self.header(members, place)[:2], place, depth + 1)
