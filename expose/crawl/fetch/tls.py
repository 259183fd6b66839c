"""Whom to trust for TLS, and what to tell the operator when a handshake fails."""

import ssl
import warnings

from expose.model.errors import ConfigError

# OpenSSL's codes for a certificate that cannot be verified.
_NO_ISSUER = (2, 20, 21)
_SELF_SIGNED = (18, 19)
_TOO_WEAK = (66, 67, 68)
# Parts of its reasons for a handshake that finds no version, cipher or key that both sides take.
_NOTHING_IN_COMMON = (
    *("UNSUPPORTED_PROTOCOL", "PROTOCOL_VERSION", "HANDSHAKE_FAILURE", "INSUFFICIENT_SECURITY"),
    *("KEY_TOO_SMALL", "LEGACY_", "WRONG_SIGNATURE_TYPE", "NO_CIPHERS"),
)
_LEGACY_SERVER_CONNECT = 0x4  # `ssl` names this option only from Python 3.12


def context_for(ca_file: str | None, *, legacy: bool) -> ssl.SSLContext:
    import httpx

    try:
        context = httpx.create_ssl_context()
    except OSError as error:
        raise ConfigError(f"SSL_CERT_FILE or SSL_CERT_DIR cannot be used: {error}") from None
    # Where this is on, OpenSSL reports a connection that was cut as one that ended properly.
    context.options &= ~getattr(ssl, "OP_IGNORE_UNEXPECTED_EOF", 0)  # it came with OpenSSL 3
    # From Python 3.13 the default also checks the form of each certificate against RFC 5280. That
    # refuses authorities which browsers take, such as one made by a plain `openssl req -x509`.
    # Signatures, dates and names are checked either way.
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    if ca_file:
        try:
            context.load_verify_locations(ca_file)
        except OSError as error:
            raise ConfigError(f"the ca_file {ca_file} holds no PEM certificate: {error}") from None
        context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN  # it need not hold the root
    if legacy:  # the certificate and the name are still checked
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            context.minimum_version = ssl.TLSVersion.TLSv1
        context.set_ciphers("DEFAULT:@SECLEVEL=0")
        context.options |= _LEGACY_SERVER_CONNECT
    return context


def explain(error: ssl.SSLError, origin: str) -> str | None:
    """The cause, and any setting that gets past it. None for a fault that may pass by itself."""
    where, code = f'under [sites."{origin}/"]', getattr(error, "verify_code", None)
    said = f"{error.reason}: {getattr(error, 'verify_message', '')}".strip(": ")
    if code in _NO_ISSUER:
        return (
            f"its certificate chain lacks an intermediate, or its authority is unknown ({said}); "
            f"to trust the issuer's certificate, set ca_file {where}"
        )
    if code in _SELF_SIGNED:
        return (
            f"no known authority signed its certificate ({said}); to trust it, set ca_file {where}"
        )
    if code in _TOO_WEAK or any(reason in said for reason in _NOTHING_IN_COMMON):
        return (
            f"it seems to have only old TLS versions, ciphers or keys ({said}); "
            f"to allow them, set legacy_tls = true {where}"
        )
    return None if code is None else f"its certificate is not valid ({said})"
