"""Know a bot check, or a firewall's refusal, from the page that was asked for.

Some services say so in a header. The rest are known by their markup, but real pages load the same
vendors' scripts, embed captchas and quote their words. So markup counts only on a page that is
bare: it has few links, little text, and no structured data of its own. The crawler asks this of
every response, before any extractor does, so no HTML parser is used.
"""

import re
from collections.abc import Mapping, Sequence
from html import unescape

from expose.model.formats.compression import GZIP

_LONGEST = 256 * 1024  # bytes; checks with inline pictures and scripts stay under this
_MOST_LINKS = 30
_FEW_LINKS, _LITTLE_TEXT = 8, 700  # of a page that is known only by its words
_MOST_TEXT = 2_500  # of a page with a vendor's own markup

# A header, the values that it has on a check, and whose it is.
_HEADERS = (
    ("cf-mitigated", ("challenge",), "Cloudflare"),
    ("x-amzn-waf-action", ("challenge", "captcha"), "AWS WAF"),
    ("x-vercel-mitigated", ("challenge", "deny"), "Vercel"),
    ("x-dd-b", ("1", "2", "3"), "DataDome"),
    ("sg-captcha", ("challenge",), "SiteGround"),
)
# Real pages may carry these headers too, so they count only on a refusal.
_HEADERS_OF_REFUSALS = {"x-datadome": "DataDome", "x-kpsdk-ct": "Kasada"}
# Where a check that stands on a page of its own is, for a redirect to it.
_PLACES = {
    "/.within.website/": "Anubis",
    "/.well-known/sgcaptcha": "SiteGround",
    "/cdn-cgi/challenge-platform/": "Cloudflare",
    "captcha-delivery.com/": "DataDome",
    "validate.perfdrive.com/": "Radware",
    "/distil_r_captcha": "Imperva",
    "/showcaptcha?": "Yandex SmartCaptcha",
}
# What stands in the tags or scripts of a vendor's check, and not in the pages that it lets through.
_MARKUP = {
    "Anubis": ("anubis_challenge", "/.within.website/x/"),
    "Cloudflare": ("_cf_chl_opt", "cf-browser-verification", "cf_chl_", "cloudflare</title"),
    "AWS WAF": ("gokuprops", "awswafintegration.checkforcerefresh"),
    "DataDome": ("captcha-delivery.com",),
    "PerimeterX": ("px-captcha", "captcha.px-cdn.net", "captcha.px-cloud.net"),
    "Imperva": ("_incapsula_resource?cwudnsai", "_incapsula_resource?swudnsai", "distil_r_captcha"),
    "Akamai": ("sec-if-cpt", "/_sec/cp_challenge/", "bm-verify"),
    "Sucuri": ("sucuri_cloudproxy_js",),
    "SiteGround": ("/.well-known/sgcaptcha",),
    "DDoS-Guard": ("ddos-guard/js-challenge",),
    "Radware": ("captcha.perfdrive.com",),
    "Vercel": ("vercel security checkpoint</title",),
}
# These are added to real pages too, so they count only on one with no title and no links.
_SCRIPTS = {
    "Cloudflare": ("/cdn-cgi/challenge-platform/h/",),
    "AWS WAF": (".awswaf.com",),
    "Imperva": ("_incapsula_resource",),
    "Kasada": ("kpsdk",),
    "F5": ("bobcmn", "/tspd/"),
}
_CAPTCHAS = ("captcha", "cf-turnstile", "challenges.cloudflare.com", "altcha-widget")

_TITLES = re.compile(
    r"(?:just a moment|one moment,? please|attention required|client challenge|ddos-guard"
    r"|pardon our interruption|(?:ro)?bot (?:check|verification|or human)|human verification"
    r"|security check(?:point)?|captcha|access to this page has been denied|request rejected"
    r"|are you (?:a )?(?:human|robot)|checking your browser|making sure you're not a bot)\W*"
)
_WORDS = re.compile(
    r"(?:verify(?:ing)?|confirm|prove|making sure|check(?:ing)?) (?:that |if )?you(?:'re| are) "
    r"(?:a |not a )?(?:human|robot|bot)\b|checking (?:your browser|if the site connection)"
    r"|enable javascript and cookies to continue|unusual traffic from your"
    r"|incapsula incident id|errors\.edgesuite\.net|your support id is"
)
# A page with none of these has none of the titles or words above. Looking for them is quick.
_HINTS = (
    "moment", "attention", "challenge", "ddos", "pardon", "bot", "human", "security", "captcha",
    "denied", "rejected", "checking", "cookies", "traffic", "incident", "edgesuite", "support id",
)  # fmt: skip
_ALL_SIGNS = (*_HINTS, *(s for signs in (*_MARKUP.values(), *_SCRIPTS.values()) for s in signs))

_OWN_DATA = ("application/ld+json", "itemscope", " typeof=", "<instance", "<ontology")

# Each of these runs on to the end of the text if it is not closed, so the time is linear.
_TAG_OR_SCRIPT = re.compile(
    r"<(script|style|svg|template)\b.*?(?:</\1\s*>|\Z)|<!--.*?(?:-->|\Z)|<[/!a-z][^>]*+>?",
    re.DOTALL,
)
_LINK = re.compile(r"<a\s[^>]*+>?")
_TITLE = re.compile(r"<title\b[^<>]*+>([^<]*+)")
_INPUT = re.compile(r"""<input(?![^<>]*type=["']?(?:hidden|submit))""")
_FIELD = re.compile(r"""<textarea(?![^<>]*captcha)|type=["']?(?:email|password)""")


def bot_check(status: int, headers: Mapping[str, Sequence[str]], body: bytes) -> str | None:
    """What gives the answer away as a bot check, if it is one. Header names are in lower case."""
    for name, values, vendor in _HEADERS:
        if name in headers and (value := headers[name][-1].strip().lower()) in values:
            return f"{vendor}: {name}: {value}"
    for name, vendor in _HEADERS_OF_REFUSALS.items():
        if status in (403, 429) and name in headers:
            return f"{vendor}: {name}"
    if 300 <= status < 400:
        target = "".join(headers.get("location", ())).lower()
        return next((f"{v}: a redirect to it" for p, v in _PLACES.items() if p in target), None)
    page = _bare_html(headers, body)
    return _by_markup(page) if any(sign in page for sign in _ALL_SIGNS) else None


def _bare_html(headers: Mapping[str, Sequence[str]], body: bytes) -> str:
    """The page in lower case, if it is bare."""
    if len(body) > _LONGEST or body.startswith(GZIP):
        return ""
    if len(body.split(b"<a ", _MOST_LINKS + 1)) > _MOST_LINKS + 1:  # unlike `count`, it stops early
        return ""
    page = body.lower().decode(errors="replace")
    is_html = "html" in "".join(headers.get("content-type", ("html",))).lower()
    is_html |= page.lstrip().startswith(("<!doctype html", "<html"))
    return page if is_html and not any(data in page for data in _OWN_DATA) else ""


def _words(text: str) -> str:
    return " ".join(unescape(text).replace("\u2019", "'").split())


def _by_markup(page: str) -> str | None:
    text = _words(_TAG_OR_SCRIPT.sub(" ", page))
    links = len(_LINK.findall(page))
    if len(text) > _MOST_TEXT or links > _MOST_LINKS:
        return None
    title = _words(found[1]) if (found := _TITLE.search(page)) else ""
    # What a page shows or links to is not its markup: it may be about a vendor.
    markup = _LINK.sub("", "".join(tag[0] for tag in _TAG_OR_SCRIPT.finditer(page)))
    markup += f"{title}</title" if title.startswith(("attention required", "vercel")) else ""
    for vendor, signs in (*_MARKUP.items(), *(() if title or links else _SCRIPTS.items())):
        if any(sign in markup for sign in signs):
            return f"{vendor}: its markup"
    if len(text) > _LITTLE_TEXT or links > _FEW_LINKS or _FIELD.search(page):
        return None  # a form that asks for more than a captcha is a page
    if _TITLES.fullmatch(title):
        return f'its title is "{title:.80}"'
    has_captcha = any(sign in markup for sign in _CAPTCHAS)
    if (words := _WORDS.search(text)) and (has_captcha or "<article" not in markup):
        return f'it says "{words[0]}"'
    is_bare = not links and len(text) < 100
    if "noindex" in markup and not _INPUT.search(markup):  # so it may say more, in any language
        is_bare = links <= 2 and len(text) < 300
    is_only_a_captcha = has_captcha and "<form" in markup and is_bare
    return "it holds nothing but a captcha" if is_only_a_captcha else None
