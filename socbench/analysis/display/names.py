"""Short names for instances that are files."""

import re
from collections import Counter
from collections.abc import Iterable

_FILE = re.compile(
    r"(?P<folder>.*?[/\\])(?P<stem>[^/\\=]+?)(?P<suffix>(\.[A-Za-z]\w*)+)(?P<rest>( \w+=.*)?)"
)


def short_names(names: Iterable[str]) -> dict[str, str]:
    """A path's stem, with as much of its suffix and its folders as tells it from the others."""
    forms = {name: _forms(name) for name in set(names)}
    counts = Counter(form for own in forms.values() for form in set(own))
    return {name: next((f for f in own if counts[f] == 1), name) for name, own in forms.items()}


def _forms(name: str) -> list[str]:
    if not (path := _FILE.fullmatch(name)):
        return [name]
    folders, file = re.split(r"[/\\]", path["folder"])[:-1], path["stem"] + path["suffix"]
    longer = ["/".join([*folders[k:], file]) for k in reversed(range(len(folders)))]
    return [form + path["rest"] for form in (path["stem"], file, *longer)]
