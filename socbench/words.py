"""The command line's words: key=value, and the --key value that many fingers type."""

import os
import re

_KEY = re.compile(r"\+{0,2}([A-Za-z_][\w.\-]*|hydra/\w+)=(.*)", re.DOTALL)
_SHORT = {"-c": "--cfg", "-cd": "--config-dir", "-cn": "--config-name"}
_SWITCHES = ("quick", "force", "verbose", "relax_integers", "resolve", "math", "grey", "list")


def split(arguments: list[str]) -> tuple[list[str], dict[str, str]]:
    """The plain words, and the keys with their text."""
    words, keys = [], {}
    for argument in without_flags(arguments):
        if (match := _KEY.fullmatch(argument)) and not os.path.exists(argument):  # as mu=0.3/p.cbf
            keys[match[1]] = match[2]
        else:
            words.append(argument)
    return words, keys


def without_flags(arguments: list[str]) -> list[str]:
    """--time-limit 5 becomes time_limit=5, and --quick becomes quick=true."""
    waiting, words = [_SHORT.get(word, word) for word in reversed(arguments)], []
    while waiting:
        word = waiting.pop()
        if word.startswith("--") and word != "--multirun":
            name, equals, text = word[2:].partition("=")
            name, following = name.replace("-", "_"), waiting[-1] if waiting else "--"
            is_value = not following.startswith("--") and not _KEY.fullmatch(following)
            if name in _SWITCHES:
                is_value = following in ("true", "false")
            word = f"{name}={text if equals else waiting.pop() if is_value else 'true'}"
        words.append(word)
    return words
