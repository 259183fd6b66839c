"""Short, stable fingerprints. They are stored in repositories, so the function cannot change."""

from hashlib import blake2b
from struct import Struct

_new_hash = blake2b(digest_size=8).copy  # quicker than setting one up
_unpack = Struct(">q").unpack


def digest(data: str | bytes) -> int:
    """64 bits, signed, so that both databases hold it as an integer."""
    if isinstance(data, str):
        data = data.encode("utf-8", "surrogatepass")
    hashed = _new_hash()
    hashed.update(data)
    number: int = _unpack(hashed.digest())[0]
    return number
