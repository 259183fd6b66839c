import pytest

from expose.extract.signs.bot_checks import _LONGEST, bot_check
from tests.support.markup import links, named
from tests.support.non_pages import BOT_CHECKS, page
from tests.support.web import Reply

CAPTCHA = '<script src="/recaptcha/api.js"></script><div class="g-recaptcha"></div>'
ABOUT_CHECKS = (
    "<article><p>It says: verify you are human. Look for <code>_cf_chl_opt</code>, px-captcha, or "
    '<a href="/.within.website/x/cmd/anubis/">anubis_challenge</a>.</p></article>'
)


def seen_in(reply):
    headers = {name.lower(): [value] for name, value in reply.headers.items()}
    return bot_check(reply.status, headers, reply.body.encode())


@pytest.mark.parametrize(("word", "reply"), BOT_CHECKS)
def test_a_check_is_known_with_any_status(word, reply):
    assert word in seen_in(reply)


@pytest.mark.parametrize(
    "reply",
    [
        Reply(page("How bot checks work", ABOUT_CHECKS)),
        Reply(page("Just a moment...", ABOUT_CHECKS + "<p>A long story.</p>" * 100)),
        Reply(page("Just a moment", named("a song"))),
        Reply(
            page("Contact", f"<form>Confirm you are human {CAPTCHA}<textarea></textarea></form>")
        ),
        Reply(
            page("Shop", '<div id="root"></div><script src="/_Incapsula_Resource?SWJ"></script>')
        ),
        Reply(page("Shop", '<script src="/cdn-cgi/challenge-platform/scripts/jsd/main.js">')),
        Reply(page("Shop", links("/a") * 40 + '<div id="px-captcha"></div>')),
        Reply(page("Shop", "Kettles"), headers={"x-datadome": "protected"}),
        Reply(page("403 Forbidden", "<h1>Forbidden</h1>"), 403),
        Reply("# Prove you are human\nDisallow: /captcha", headers={"Content-Type": "text/plain"}),
    ],
)
def test_a_page_that_only_has_the_signs_of_one_is_a_page(reply):
    assert seen_in(reply) is None


def test_a_captcha_that_hides_from_search_engines_is_a_check_in_any_language():
    form = f"<form>Bitte bestätigen Sie, dass Sie ein Mensch sind {CAPTCHA}</form>{links('/agb')}"
    noindex = '<meta name="robots" content="noindex">'
    assert seen_in(Reply(page("Hallo", form, noindex)))
    assert seen_in(Reply(page("Privat", form + '<input name="code">', noindex))) is None
    assert seen_in(Reply(page("Hallo", form))) is None


@pytest.mark.parametrize("unit", ["<script ", "<a\n", "<!--", "<title ", "<textarea ", "<"])
def test_markup_that_never_closes_is_no_check(unit):
    assert seen_in(Reply("bot" + unit * (_LONGEST // len(unit) - 3))) is None
