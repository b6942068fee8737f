"""Calls a user's function in an engine, which stays alive for the next call."""

import atexit
import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from threadpoolctl import ThreadpoolController

from socbench import limits
from socbench.engines.engine import Engine, EngineDied, Message
from socbench.engines.languages import SERVERS, Program
from socbench.engines.script import Script, sources, words_in
from socbench.engines.wire import scalars
from socbench.errors import InputError, ScriptError

_idle: dict[Program, Engine] = {}


class Call:
    """One conversation with an engine that has loaded the script."""

    def __init__(self, script: Script, engine: Engine, words: set[str]) -> None:
        self.script, self.engine, self.words = script, engine, words
        self.is_over = False  # whether the engine waits for a new request

    def exchange(self, message: Message, seconds: float = float("inf")) -> Message:
        self.is_over = False
        self.engine.send(message)
        reply = self.engine.receive(seconds)
        self.is_over = reply["action"] in ("done", "error")
        if reply["action"] == "error":
            raise _located(self.script.path, reply)
        return reply


@contextmanager
def calling(script: Script, engine_name: str | None) -> Iterator[Call]:
    """An engine that is left in the middle of a call, as by Ctrl-C, is killed."""
    files = sources(script.path)
    digests = {file: hashlib.sha256(file.read_bytes()).digest() for file in files}
    engine = _idle_engine(program := script.language.program(engine_name), digests)
    call = Call(script, engine or Engine(program, _threads()), words_in(files))
    try:
        if engine is None:
            call.engine.description += " " + call.engine.receive()["version"]
        if call.engine.current != script.path or digests.items() - call.engine.digests.items():
            _load(call, digests)
        with limits.memory_cap_on(call.engine.process.pid):
            yield call
    except EngineDied as death:
        raise ScriptError(f"{script.path.name}: {death}", str(script.path)) from None
    finally:
        if not call.is_over or _idle.setdefault(program, call.engine) is not call.engine:
            call.engine.close()


def results(reply: Message) -> list[Any]:
    return list(reply["results"].values())


def _idle_engine(program: Program, digests: dict[Path, bytes]) -> Engine | None:
    """Interpreters keep what they have parsed, and only a new one surely sees an edit."""
    if (engine := _idle.pop(program, None)) is None:
        return None
    is_current = all(engine.digests.get(file, new) == new for file, new in digests.items())
    if is_current and engine.threads == _threads() and engine.process.poll() is None:
        return engine
    engine.close()
    return None


def _load(call: Call, digests: dict[Path, bytes]) -> None:
    """The words let the engine parse, before any clock runs, the functions that they name."""
    path, engine = call.script.path, call.engine
    engine.current = None
    engine.digests |= digests
    place = {"folder": str(path.parent), "name": path.stem}
    try:
        call.exchange({"action": "load", **place, "words": " ".join(sorted(call.words))})
    except ScriptError as error:
        raise InputError(str(error)) from None
    engine.current = path


def _located(path: Path, reply: Message) -> ScriptError:
    """At the innermost line of the user's own code."""
    frames = [(frame["file"], frame["line"]) for frame in map(scalars, reply["stack"].values())]
    frames = [(f, line) for f, line in frames if line > 0 and not f.startswith(str(SERVERS))]
    own = [frame for frame in frames if Path(frame[0]).is_relative_to(path.parent)] or frames
    places = [f"{file}, line {line}" for file, line in own] or [str(path)]
    trace = "\n".join([reply["message"], *(f"  {file}, line {line}" for file, line in frames)])
    return ScriptError(f"{places[0]}: {' '.join(reply['message'].split())}", places[0], trace)


def _threads() -> int:
    """As many as our own BLAS may use now, so that `threads=` holds for an engine too."""
    return min((library.num_threads for library in _blas().lib_controllers), default=1)


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


@atexit.register
def close_all() -> None:
    while _idle:
        _idle.popitem()[1].close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)
