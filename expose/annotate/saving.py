"""Replace a file's bytes all at once, or not at all."""

import os
import stat
import tempfile
from contextlib import suppress
from pathlib import Path

from expose.annotate.source import EditError
from expose.config.repository_files import refuse_repository_file


def save(path: Path, expected: bytes, body: bytes) -> None:
    """Write through any symlink, keeping the mode, unless the file no longer holds `expected`."""
    try:
        _replace(path.resolve(strict=True), expected, body)
    except OSError as error:
        raise EditError(f"{path} was not saved: {error.strerror}") from None


def _replace(target: Path, expected: bytes, body: bytes) -> None:
    refuse_repository_file(target)
    status = target.stat()
    if not status.st_mode & 0o222 or not os.access(target, os.W_OK):  # a rename would not ask
        raise EditError(f"{target} was not saved: it is read-only")
    descriptor, name = tempfile.mkstemp(prefix=".expose-", dir=target.parent)
    try:
        with os.fdopen(descriptor, "wb") as file:
            with suppress(PermissionError):  # only root may give a file away
                os.fchown(descriptor, status.st_uid, status.st_gid)
            os.fchmod(descriptor, stat.S_IMODE(status.st_mode))
            file.write(body)
            file.flush()
            os.fsync(descriptor)
        if target.read_bytes() != expected:  # last, to leave another writer the least time
            raise EditError(
                f"{target.name} was not saved: another program has changed it. "
                "Reload it, and make your edits again"
            )
        Path(name).replace(target)
    finally:
        Path(name).unlink(missing_ok=True)
