"""Answers that come in place of a page. They are model-written, in each service's manner."""

from tests.support.web import Reply


def page(title, body, head=""):
    return (
        f"<!doctype html><html><head><title>{title}</title>{head}</head><body>{body}</body></html>"
    )


ANUBIS = page(
    "Stellen wir sicher, dass du kein Bot bist!",
    '<h1>Einen Augenblick</h1><a href="/honeypot">Hier nicht klicken</a>'
    '<script async src="/.within.website/x/cmd/anubis/static/js/main.mjs"></script>',
    '<meta name="robots" content="noindex,nofollow"><meta property="og:title" content="Kettle">'
    '<script id="anubis_challenge" type="application/json">{"difficulty": 4}</script>',
)
CLOUDFLARE = page("Un instant…", "<script>window._cf_chl_opt = {cType: 'managed'}</script>")

# Each with a word that the problem must have.
BOT_CHECKS = [
    ("Anubis", Reply(ANUBIS)),
    ("Anubis", Reply(status=301, headers={"Location": "/.within.website/?redir=/a"})),
    ("Cloudflare", Reply(CLOUDFLARE, 503)),
    ("Cloudflare", Reply(status=403, headers={"cf-mitigated": "challenge"})),
    ("Cloudflare", Reply(page("Attention Required! | Cloudflare", "<h1>Blocked</h1>"), 403)),
    ("AWS WAF", Reply(status=202, headers={"x-amzn-waf-action": "challenge"})),
    ("AWS WAF", Reply(page("", "", "<script>window.gokuProps = {}</script>"), 405)),
    ("DataDome", Reply(page("a.test", "<script>dd={host:'geo.captcha-delivery.com'}</script>"))),
    ("DataDome", Reply(status=403, headers={"x-datadome": "protected"})),
    ("PerimeterX", Reply(page("Wait", '<div id="px-captcha"></div>'), 404)),
    ("Imperva", Reply('<html><script src="/_Incapsula_Resource?SWJIYLWA=1"></script></html>')),
    ("Akamai", Reply(page("Wait", '<div id="sec-if-cpt-container"></div>'))),
    ("edgesuite", Reply(page("Access Denied", "https://errors&#46;edgesuite&#46;net/18"), 403)),
    ("Vercel", Reply(status=429, headers={"x-vercel-mitigated": "challenge"})),
    ("just a moment", Reply(page("Just a moment...", ""))),
    ("verify you are human", Reply(page("Shop", "<p>Please verify you are human.</p>"))),
    ("captcha", Reply(page("商店", '<form><div class="h-captcha"></div></form>'))),
]

_PHP = (
    "<br />\n<b>Fatal error</b>:  Uncaught Error: Call to a member function price() on null in "
    "/srv/shop.php:9\nStack trace:\n#0 {main}\n"
    "  thrown in <b>/srv/shop.php</b> on line <b>9</b><br />\n"
)
ERRORS = [
    "<html><body>" + '<a href="/">Home</a>' * 50 + _PHP,
    "Parse error: syntax error, unexpected end of file in /srv/shop.php on line 12",
]
WHOLE_BEFORE_ITS_ERROR = page("Shop", "<p>Sold.</p>") + _PHP
