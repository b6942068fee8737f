"""Download a public collection, or take it from a copy.

usage: socbench fetch NAME [key=value ...]

  NAME            fclib, siconos, cblib, dimacs, maros_meszaros or netlib
  names=          such as HS35,DUAL2 or 'LISWET*'
  family=         such as Local, Capsules or infeasible; list=true shows them
  min_n= max_n=   bounds on the number of unknowns
  max_mb=         the largest file, in megabytes
  sample= seed=0  so many of those that are left, at random
  from=FOLDER     take the files from a copy, by checksum, and use no network
  list=false      print the catalogue of these files as CSV, and fetch nothing

The files go to the folder that SOCBENCH_DATA names, or else to your cache. `socbench run
problem=NAME` takes the same choice as problem.names= and so on, and downloads what it lacks.

Exits with 1 if a chosen file is still missing, and 2 for bad input.
"""

import csv
import sys
from dataclasses import fields
from pathlib import Path

from socbench.cli.arguments import expect_words, split
from socbench.cli.terminal import progress_bar
from socbench.collections import cache
from socbench.collections.catalogue import Entry
from socbench.collections.choice import chosen
from socbench.collections.collection import all_collections
from socbench.errors import InputError, unknown
from socbench.parameters import checked, literal, resolve


def main(arguments: list[str]) -> int:
    words, keys = split(arguments)
    expect_words("fetch", words, "the NAME of a collection")
    if words[0] not in (collections := all_collections()):
        raise unknown("collection", words[0], collections)
    source, copy = collections[words[0]].source, keys.pop("from", None)
    only_lists = checked("list", literal(keys.pop("list", "false")), bool)
    given = {
        name: text.strip("[]") if name in ("names", "family") else literal(text)
        for name, text in ((key.removeprefix("problem."), text) for key, text in keys.items())
    }
    entries = chosen(source, **resolve("fetch", chosen, given))
    if only_lists:
        _print_catalogue(entries)
        return 0
    if copy is not None and not Path(copy).expanduser().is_dir():
        raise InputError(f"from={copy}: no such folder")
    print(f"{source.name}: by {source.credit}. Licence: {source.licence}.")
    faults, missing = [], [entry for entry in entries if not cache.is_intact(entry)]
    if missing and copy is not None:
        cache.copy_all(missing, Path(copy).expanduser())
    elif missing:
        print(f"Downloading {cache.amount(missing)}.", flush=True)
        with progress_bar("kB") as advance:
            faults = cache.download_all(missing, advance)
    missing = [entry for entry in missing if not cache.is_intact(entry)]
    print(f"{len(entries) - len(missing)} of {len(entries)} are in {cache.home() / source.name}")
    if missing:
        place = f"Not found in {copy}" if copy else "Missing"
        listed = f"{place}: {', '.join(e.name for e in missing[:5])}{', ...' * (len(missing) > 5)}"
        print(*faults[:5], listed, sep="\n", file=sys.stderr)
    return int(bool(missing))


def _print_catalogue(entries: list[Entry]) -> None:
    names = [f.name for f in fields(Entry) if f.name not in ("source", "path", "refusal")]
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow([*names, "address", "licence", "credit"])
    for entry in entries:
        origin = entry.address, entry.source.licence, entry.source.credit
        writer.writerow([*(getattr(entry, name) for name in names), *origin])
