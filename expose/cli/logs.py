"""Logs on stderr: plain lines, or one JSON object a line."""

import logging
import sys
import time

from expose.model.formats.text import json_line, printable
from expose.model.formats.units import write_time

log = logging.getLogger("expose")


class _Handler(logging.Handler):
    def __init__(self, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json

    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage()
        if record.exc_info:
            message += f" ({record.exc_info[1]!r})"
        level = record.levelname.lower()
        if self._as_json:
            entry = {"time": write_time(int(record.created * 1000)), "level": level}
            line = json_line({**entry, "message": message, **getattr(record, "fields", {})})
        else:
            clock = "" if sys.stderr.isatty() else time.strftime("%Y-%m-%d %H:%M:%S ")
            label = f"{level}: " if record.levelno >= logging.WARNING else ""
            line = f"{clock}{label}{printable(message)}\n"
        try:
            # sys.stderr is looked up each time, since the live progress line replaces it.
            sys.stderr.write(line)
        except OSError:  # a full disk or a closed pipe is no reason to stop crawling
            return


def start_logging(format: str, *, verbose: bool = False) -> None:
    logging.root.handlers[:] = [_Handler(format == "json")]
    log.setLevel(logging.DEBUG if verbose else logging.INFO)
