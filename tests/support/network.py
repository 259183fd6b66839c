"""Keeps this process and its children on loopback."""

import os
import tempfile
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

from tests.support.guard import sitecustomize


@contextmanager
def loopback_only():
    """Fails at the end if anything inside tried to reach another address."""
    paths = [str(Path(sitecustomize.__file__).parent), os.environ.get("PYTHONPATH")]
    with tempfile.NamedTemporaryFile("r") as record, patch.dict(os.environ):
        for name in list(os.environ):
            if name.lower().endswith("_proxy") or name.startswith("EXPOSE_"):
                del os.environ[name]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
        os.environ[sitecustomize.RECORD] = record.name
        yield
        attempts = record.read()
    assert not attempts, f"traffic would have left this machine:\n{attempts}"
