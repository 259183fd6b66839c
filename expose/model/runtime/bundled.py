"""Files that stand at the top of a checkout, and inside the package once it is a wheel."""

from pathlib import Path


def bundled(name: str) -> Path:
    package = Path(__file__).parents[2]
    return package / name if (package / name).exists() else package.parent / name
