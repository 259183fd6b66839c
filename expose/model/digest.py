"""Short, stable fingerprints. They are stored in repositories, so the function cannot change."""

from hashlib import blake2b


def digest(data: str | bytes) -> int:
    """64 bits, signed, so that both databases hold it as an integer."""
    if isinstance(data, str):
        data = data.encode("utf-8", "surrogatepass")
    return int.from_bytes(blake2b(data, digest_size=8).digest(), signed=True)
