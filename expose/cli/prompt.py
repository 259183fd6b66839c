"""The prompt of `expose query`: a query on each line, with history and completion of names."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from expose.cli.output import note
from expose.model.errors import ExposeError, UsageError
from expose.model.options import Question, read_uses
from expose.query.answers.question import Answers, ask, names
from expose.store.claims.catalog import Catalog
from expose.store.db.sql import RepositoryReader

_HISTORY_LINES = 1_000
_COMMANDS = {
    ":use": "PREFIX=ONTOLOGY names an ontology for the queries that follow",
    ":explain": "turns proofs on or off",
    ":help": "shows this, as help and ? do",
    ":quit": "leaves, as exit, quit and Ctrl-D do",
}
# A lone word is never a query, so the words that other prompts know can be taken as commands.
_OTHER_SPELLINGS = {
    **dict.fromkeys(["help", "?", ":h", ":?", ".help", "\\?"], ":help"),
    **dict.fromkeys(["exit", "quit", "q", "halt", ":exit", ":q", ".exit", ".quit", "\\q"], ":quit"),
}
_HELP = """\
A query is atoms and comparisons, joined by commas. Tab completes names.
  schema.Recipe(?r), schema.name(?r, ?name), ?name ~ "soup"
  schema.offers(?item, ?o), schema.price(?o, ?price), ?price < 50
  schema.Product(?item), not schema.brand(?item, _)
`expose records` lists the categories that the repository has.
"""


class Prompt:
    """Each query is asked with the options of `question`."""

    def __init__(
        self,
        reader: RepositoryReader,
        catalog: Catalog,
        question: Question,
        show: Callable[[Answers], None],
    ) -> None:
        self._reader = reader
        self._catalog = catalog
        self._question = question
        self._show = show
        self._matches: list[str] = []

    def run(self) -> None:
        names(self._reader, self._catalog, self._question)  # fails at once on a wrong flag
        if not sys.stdin.isatty():  # piped input: the first mistake ends the run
            for line in sys.stdin:
                if not self._handle(line):
                    break
            return
        note("Type a query. Tab completes names, help shows examples, and exit leaves.")
        with _line_editing(self._complete):
            while self._read_line():
                pass

    def _read_line(self) -> bool:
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
        """Run one line, and say whether the prompt should go on."""
        command = _OTHER_SPELLINGS.get(line.strip().rstrip(";.").lower())
        match [command] if command else line.split():
            case [":quit"]:
                return False
            case [":help"]:
                note("\n".join([_HELP, *(f"{name:9} {does}" for name, does in _COMMANDS.items())]))
            case [":explain"]:
                self._question = replace(self._question, explain=not self._question.explain)
                note(f"proofs are {'on' if self._question.explain else 'off'}")
            case [":use", *flags] if flags:
                question = replace(
                    self._question, use={**self._question.prefixes, **read_uses(flags)}
                )
                names(self._reader, self._catalog, question)  # refuses an unknown ontology
                self._question = question
            case [":use"]:
                raise UsageError(":use needs an ontology, as in :use c=campus-ont@1.0")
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
