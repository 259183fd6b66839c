"""Which addresses may be connected to. Nothing that a page says can widen this."""

from collections.abc import Iterable
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address, ip_network

from expose.model.formats.urls import host_of, port_of

Address = IPv4Address | IPv6Address

ANYWHERE = (IPv4Network("0.0.0.0/0"), IPv6Network("::/0"))

# Not public, though some versions of `ipaddress` say so: protocol assignments, Azure's metadata
# service, site-local and local NAT64.
_INTERNAL = [
    ip_network(n) for n in ("192.0.0.0/24", "168.63.129.16", "fec0::/10", "64:ff9b:1::/48")
]
# Their last 32 bits are an IPv4 address: mapped, translated, NAT64 and compatible.
_CARRIERS = [ip_network(n) for n in ("::ffff:0:0/96", "::ffff:0:0:0/96", "64:ff9b::/96", "::/96")]


def is_public(address: Address) -> bool:
    if isinstance(address, IPv6Address):
        if any(address in network for network in _CARRIERS):
            return is_public(IPv4Address(address.packed[-4:]))
        if address.sixtofour:
            return is_public(address.sixtofour)
    return (
        address.is_global
        and not (address.is_multicast or address.is_reserved)
        and not any(address in network for network in _INTERNAL)
    )


def literal_address(host: str) -> Address | None:
    """The address that a URL's host spells out, if it does."""
    try:
        return ip_address(host.strip("[]"))
    except ValueError:
        return None


def is_localhost(host: str) -> bool:
    return host == "localhost" or host.endswith(".localhost")


class Guard:
    def __init__(
        self, networks: Iterable[IPv4Network | IPv6Network], written_by_user: Iterable[str]
    ) -> None:
        """A URL that the user wrote with an address, or localhost, opens its own host and port."""
        self._networks = tuple(networks)
        self._opened = {
            (host, port_of(url))
            for url in written_by_user
            if is_localhost(host := host_of(url)) or literal_address(host)
        }

    def allows(self, url: str, address: Address) -> bool:
        """Whether this URL may be fetched from this address, which its host resolved to."""
        if isinstance(address, IPv6Address):
            address = address.ipv4_mapped or address
        return (
            is_public(address)
            or (host_of(url), port_of(url)) in self._opened
            or any(address in network for network in self._networks)
        )
