"""Take out of a URL what names the visit and not the page: session ids and tracking parameters."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase
from urllib.parse import unquote_plus

# URL prefixes, each with the names of the further parameters that mean nothing under it.
Dropped = Sequence[tuple[str, Sequence[str]]]

_SESSION_IN_PATH = re.compile(
    r";(?:jsessionid|phpsessid|sid)=[^/;]*|/\(S\([a-z0-9]{24}\)\)", re.IGNORECASE
)
# Names such as `ref`, `source` and `cid` choose the page on some sites, so they are not here.
_MEANINGLESS = re.compile(
    r"(?:jsessionid|phpsessid|aspsessionid\w*|sessionid|sessid|oscsid|zenid|cfid|cftoken)="
    r"|session_id=(?!\d{1,6}$)"  # a conference numbers its sessions
    r"|(?:sid|session)=[\w-]{16,}$"
    r"|(?:(?:utm|mtm|hsa)_\w+|pk_(?:campaign|kwd|keyword|source|medium|content|cid)"
    r"|(?:g|d|fb|y|ys|tw|tt)clid|msclkid|[gw]braid|gclsrc|gad_(?:source|campaignid)|srsltid|_ga|_gl"
    r"|igshid|li_fat_id|mc_[ce]id|mkt_tok|_hs(?:enc|mi)|__hs(?:tc|sc|fp)|vero_(?:id|conv)"
    r"|oly_(?:anon|enc)_id|_openstat|s_kwcid|wt[._]mc(?:_id)?|irclickid|cjevent)(?:=|$)",
    re.IGNORECASE,
)


def plain_url(url: str, dropped: Dropped = ()) -> str:
    """The other parameters keep their order and their spelling, since a server may mind both."""
    if "?" not in url and ";" not in url and "(" not in url:
        return url
    path, question_mark, query = url.partition("?")
    path = _SESSION_IN_PATH.sub("", path)
    entries = [entry for entry in dropped if url.startswith(entry[0])]
    _, names = max(entries, key=lambda entry: len(entry[0]), default=("", ()))
    parameters = query.split("&")
    kept = [p for p in parameters if not (_MEANINGLESS.match(p) or (names and _is_among(p, names)))]
    if len(kept) == len(parameters):
        return path + question_mark + query
    return f"{path}?{'&'.join(kept)}".rstrip("?&")


def _is_among(parameter: str, names: Sequence[str]) -> bool:
    name = unquote_plus(parameter.partition("=")[0])
    return any(fnmatchcase(name, pattern.replace("[", "[[]")) for pattern in names)
