"""Write a file that the user named, so that it appears only once it is whole."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from expose.config.repository_files import refuse_repository_file
from expose.model.errors import ExposeError, UsageError


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """After an error, whatever was at the path is still there."""
    try:
        refuse_repository_file(path)
        is_replaceable = path.is_file() or not path.exists()  # a pipe or a device is not
        target = path.resolve()  # so that a link stays a link
        draft = target.with_name(f".expose-{uuid.uuid4().hex[:12]}.part")
        file = draft.open("xb") if is_replaceable else path.open("wb")
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from None
    try:
        with file:
            if is_replaceable and target.exists():
                shutil.copymode(target, draft)
            yield file
            if is_replaceable:
                file.flush()
                os.fsync(file.fileno())
                draft.replace(target)
    except OSError as error:
        raise ExposeError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        draft.unlink(missing_ok=True)
