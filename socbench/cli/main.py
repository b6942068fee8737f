"""Dispatch, help and error reporting. Imports nothing heavy, so that help is instant."""

import ast
import importlib
import io
import os
import sys
from pathlib import Path

from socbench import __version__
from socbench.errors import InputError, one_line, unknown

COMMANDS = (
    "reproduce",
    "fetch",
    "run",
    "solve",
    "table",
    "profile",
    "convergence",
    "compare",
    "report",
    "export",
    "list",
)


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal may know ASCII alone
        sys.stdout.reconfigure(errors="replace")
    try:
        return _dispatch(arguments)
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except InputError as error:
        message, code = one_line(error), 2
    except OSError as error:
        message, code = f"{error.filename or 'system error'}: {error.strerror or error}", 1
    except MemoryError:
        message, code = "out of memory", 1
    except KeyboardInterrupt:
        message, code = "interrupted; the same command goes on from here", 130
    print(f"socbench: {message}", file=sys.stderr)
    return code


def _dispatch(arguments: list[str]) -> int:
    command, rest = (arguments[0], arguments[1:]) if arguments else ("--help", [])
    if command == "--version":
        print(f"socbench {__version__}")
    elif command in ("-h", "--help", "help"):
        print("usage: socbench COMMAND [key=value ...]\n")
        for name in COMMANDS:
            print(f"  {name:<11} {_help(name).splitlines()[0]}")
        print("\n`socbench COMMAND --help` lists a command's keys.")
    elif command not in COMMANDS:
        raise unknown("command", command, COMMANDS)
    elif {"-h", "--help"} & set(rest):
        print(_help(command))
    else:
        return importlib.import_module(f"socbench.cli.{command}").main(rest)
    return 0


def _help(command: str) -> str:
    source = Path(__file__).with_name(f"{command}.py").read_bytes()
    return ast.get_docstring(ast.parse(source)) or ""
