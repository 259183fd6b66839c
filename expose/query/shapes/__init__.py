"""SHACL, through pyshacl: `file` loads shapes, `graph` gives it one page's claims, and
`violations` words what it finds. Importing any of them without the extra says how to install it.
"""

from importlib.util import find_spec

from expose.model.errors import UsageError
from expose.model.runtime.extras import install_command

if not find_spec("pyshacl"):
    raise UsageError(f"--shapes needs an extra: {install_command('shacl')}")
