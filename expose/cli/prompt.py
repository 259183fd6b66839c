"""The prompt of `expose query`: a query on each line, with history and completion of names."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from expose.api.query import Answers, Question, ask, names
from expose.cli.output import note
from expose.model.errors import ExposeError, UsageError
from expose.reason.names import read_uses
from expose.store.catalog import Catalog
from expose.store.sql import Reader

_HISTORY_LINES = 1_000
_COMMANDS = {
    ":use": "PREFIX=ONTOLOGY names an ontology for the queries that follow",
    ":explain": "turns proofs on or off",
    ":help": "lists these commands",
    ":quit": "leaves, as Ctrl-D does",
}


class Prompt:
    """Each query is asked with the options of `question`."""

    def __init__(self, reader: Reader, question: Question, show: Callable[[Answers], None]) -> None:
        self._reader = reader
        self._catalog = Catalog()
        self._question = question
        self._show = show
        self._matches: list[str] = []

    def run(self) -> None:
        names(self._reader, self._catalog, self._question)  # a wrong flag should end it at once
        if not sys.stdin.isatty():  # a script, which its first mistake ends
            for line in sys.stdin:
                if not self._handle(line):
                    break
            return
        note("Type a query. Tab completes names, and :help lists the commands.")
        with _line_editing(self._complete):
            while self._converse():
                pass

    def _converse(self) -> bool:
        try:
            return self._handle(input("?- "))
        except EOFError:
            print()
            return False
        except KeyboardInterrupt:
            print()
        except ExposeError as error:
            note(f"error: {error}")
        return True

    def _handle(self, line: str) -> bool:
        """Whether to go on."""
        match line.split():
            case [":quit"]:
                return False
            case [":help"]:
                note("\n".join(f"{command:9} {does}" for command, does in _COMMANDS.items()))
            case [":explain"]:
                self._question = replace(self._question, explain=not self._question.explain)
                note(f"proofs are {'on' if self._question.explain else 'off'}")
            case [":use", *flags] if flags:
                question = replace(self._question, use={**self._question.use, **read_uses(flags)})
                names(self._reader, self._catalog, question)  # refuses an unknown ontology
                self._question = question
            case [word, *_] if word.startswith(":"):
                raise UsageError(f'"{line.strip()}" is not a command; :help lists them')
            case [word, *_] if not word.startswith("#"):
                question = replace(self._question, text=line.rstrip("\n"))
                self._show(ask(self._reader, self._catalog, question))
        return True

    def _complete(self, start: str, number: int) -> str | None:
        """Readline asks for one match at a time, from number 0."""
        if number == 0:
            words = names(self._reader, self._catalog, self._question).completions()
            words += [*_COMMANDS, *self._catalog.ontologies(self._reader)]
            self._matches = [w for w in words if w.startswith(start) and w.isprintable()]
        return self._matches[number] if number < len(self._matches) else None


@contextmanager
def _line_editing(complete: Callable[[str, int], str | None]) -> Iterator[None]:
    """The prompt still works where Python has no readline, or the history cannot be kept."""
    try:
        import readline
    except ImportError:
        yield
        return
    state = os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state"
    history = Path(state, "expose", "history")
    readline.set_completer(complete)
    readline.set_completer_delims(" \t\n(),=")
    is_libedit = "libedit" in (readline.__doc__ or "")
    readline.parse_and_bind("bind ^I rl_complete" if is_libedit else "tab: complete")
    readline.set_history_length(_HISTORY_LINES)
    with suppress(OSError):
        readline.read_history_file(history)
    try:
        yield
    finally:
        with suppress(OSError):
            history.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            readline.write_history_file(history)
