"""Chooses files from a collection: by name, family, size, or as a seeded sample."""

import difflib
import hashlib
import logging
from fnmatch import fnmatchcase

from socbench.collections.catalogue import Entry, Source, entries_of
from socbench.errors import InputError, unknown
from socbench.parameters import Count, Natural, Positive

Names = str | list | None


def chosen(
    source: Source,
    names: Names = None,
    family: Names = None,
    min_n: Natural | None = None,
    max_n: Natural | None = None,
    max_mb: Positive | None = None,
    sample: Count | None = None,
    seed: Natural = 0,
) -> list[Entry]:
    """In the catalogue's order. A sample is drawn last, and a larger one holds a smaller."""
    found = everything = list(entries_of(source).values())
    if names is not None:
        wanted = {e.name for name in _listed(names) for e in _named(everything, name)}
        found = [entry for entry in found if entry.name in wanted]
    if family is not None:
        wanted = {e.name for name in _listed(family) for e in _in_family(everything, name)}
        found = [entry for entry in found if entry.name in wanted]
    found = _readable(source, found)
    if min_n is not None or max_n is not None:
        found = _within(source, found, "n", min_n or 0, float("inf") if max_n is None else max_n)
    if max_mb is not None:
        found = _within(source, found, "bytes", 0, 1e6 * max_mb)
    if not found:
        raise InputError(f"no file of {source.name} that socbench can read meets all conditions")
    drawn = set(sorted((entry.name for entry in found), key=lambda n: _lot(seed, n))[:sample])
    return [entry for entry in found if entry.name in drawn]


def _listed(names: str | list) -> list[str]:
    return [str(name).strip() for name in (names.split(",") if isinstance(names, str) else names)]


def _named(entries: list[Entry], pattern: str) -> list[Entry]:
    if found := [e for e in entries if fnmatchcase(e.name.casefold(), pattern.casefold())]:
        return found
    names = {entry.name.casefold(): entry.name for entry in entries}
    close = [names[name] for name in difflib.get_close_matches(pattern.casefold(), names, 5)]
    name = entries[0].source.name
    hint = (
        f"did you mean {', '.join(close)}?" if close else f"see `socbench fetch {name} list=true`"
    )
    raise InputError(f"{name} has no problem {pattern!r}; {hint}")


def _in_family(entries: list[Entry], family: str) -> list[Entry]:
    """Local/siconos/Chain is also in the families Local, Chain and siconos/Chain."""
    if found := [e for e in entries if f"/{family}/".casefold() in f"/{e.family}/".casefold()]:
        return found
    raise unknown("family", family, sorted({entry.family for entry in entries}))


def _readable(source: Source, entries: list[Entry]) -> list[Entry]:
    if refused := [entry for entry in entries if entry.refusal]:
        logging.getLogger("socbench").warning(
            "%s: files that socbench cannot read are set aside: %d, the first %s (%s)",
            *(source.name, len(refused), refused[0].name, refused[0].refusal),
        )
    return [entry for entry in entries if not entry.refusal]


def _within(
    source: Source, entries: list[Entry], size: str, low: float, high: float
) -> list[Entry]:
    known = [entry for entry in entries if getattr(entry, size) is not None]
    if count := len(entries) - len(known):
        logging.getLogger("socbench").warning(
            "%s: files whose %s the catalogue does not know are left out: %d",
            *(source.name, "size" if size == "bytes" else size, count),
        )
    return [entry for entry in known if low <= getattr(entry, size) <= high]


def _lot(seed: int, name: str) -> bytes:
    """A hash, since a random generator's stream may change with its library."""
    return hashlib.sha256(f"{seed} {name}".encode()).digest()
