"""Size limits, checked against what a file claims before anything is allocated for it."""

import bz2
import gzip
import io
import os
import zlib

from socbench.errors import InputError

MAX_DIMENSION = 20_000_000  # variables, or rows
MAX_BYTES = 2 * 2**30  # a file or an array, once unpacked
MAX_DEFLATION = 1040  # deflate packs at most 1032 bytes into one


def check_dimension(place: str, size: int) -> int:
    if not 0 <= size <= MAX_DIMENSION:
        raise InputError(f"{place}: the size {size} is outside the limits 0 to {MAX_DIMENSION:,}")
    return size


def check_file(path: str | os.PathLike[str]) -> None:
    if os.stat(path).st_size > MAX_BYTES:
        raise InputError(f"the file is over the limit of {MAX_BYTES:,} bytes")


def check_claim(place: str, claimed: int, stored: int) -> None:
    """`claimed` bytes, said to be packed into `stored` bytes."""
    if claimed > MAX_BYTES:
        raise InputError(f"{place}: claims {claimed:,} bytes, over the limit of {MAX_BYTES:,}")
    if claimed > MAX_DEFLATION * stored + 2**16:
        raise InputError(f"{place}: claims {claimed:,} bytes, more than the file can hold")


def gunzip(packed: bytes) -> bytes:
    try:
        # The trailer's size wraps at 4 GiB and is noise in a cut file, so unpack to count.
        with gzip.open(io.BytesIO(packed)) as stream:
            claimed, total = int.from_bytes(packed[-4:], "little"), 0
            if MAX_BYTES < claimed <= MAX_DEFLATION * len(packed):
                check_claim("gzip archive (or it is truncated)", claimed, len(packed))
            while chunk := stream.read(2**24):
                total += len(chunk)
                check_claim("gzip archive", total, len(packed))
                if total == len(chunk) < 2**24:
                    return chunk
        return gzip.decompress(packed)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"gzip archive: truncated or corrupt ({error})") from None


def bunzip2(packed: bytes) -> bytes:
    """It states no size, so it is unpacked once to count."""
    try:
        with bz2.open(io.BytesIO(packed)) as stream:
            total = 0
            while chunk := stream.read(2**24):
                if (total := total + len(chunk)) > MAX_BYTES:
                    raise InputError(f"bzip2 archive: over the limit of {MAX_BYTES:,} bytes")
                if total == len(chunk) < 2**24:
                    return chunk
        return bz2.decompress(packed)
    except (OSError, EOFError) as error:
        raise InputError(f"bzip2 archive: truncated or corrupt ({error})") from None
