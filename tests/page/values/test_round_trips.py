"""Seeded properties: nothing raises, and what a locale prints is never read as another value."""

import random
from datetime import date, datetime, timedelta
from decimal import Decimal

from babel.dates import format_date, format_datetime
from babel.numbers import format_currency, get_currency_precision

from expose.model.formats import iso_duration
from expose.model.terms import SCHEMA, Term, is_readable, literal
from expose.page.values.context import Ambiguous, Context
from expose.page.values.ranges import DATE, MONEY, TEXT, Form, Range
from expose.page.values.reading import read, shown

LOCALES = (
    "en_US en_GB en_IN en_AU de_DE de_CH fr_FR fr_CA es_ES es_MX es_CL it_IT pt_BR pt_PT nl_NL "
    "sv_SE da_DK nb_NO fi_FI pl_PL cs_CZ sk_SK hu_HU ro_RO hr_HR tr_TR el_GR ru_RU uk_UA bg_BG "
    "ja_JP zh_CN zh_TW ko_KR id_ID vi_VN hi_IN he_IL ar_EG ca_ES"
)


def misread(cases, range):
    """The cases that give another value, once it is known that most give their own."""
    wrong, right = [], 0
    for text, context, wanted in cases:
        meant = read(literal(text), range, context)
        value = text if isinstance(meant, Ambiguous) else shown(meant or literal(text), range)
        right += value in wanted
        if value not in (*wanted, text, text.strip()):
            wrong.append((text, context, value))
    assert right > 0.8 * len(cases)
    return wrong


def test_amounts_in_any_locale():
    rng, cases = random.Random(1), []
    for locale in LOCALES.split() * 40:
        currency = rng.choice(["EUR", "USD", "JPY", "CLP", "KWD", "BRL", "INR", "CHF"])
        digits = rng.choice([0, get_currency_precision(currency)])
        amount = Decimal(rng.randrange(10 ** rng.randint(1, 9))).scaleb(-digits)
        text = format_currency(amount, currency, locale=locale)
        if not digits:
            text = format_currency(amount, currency, "#,##0 ¤", locale, currency_digits=False)
        cases.append((text, Context(locale, currency), [float(amount)]))
    assert misread(cases, MONEY) == []


def test_dates_and_times_in_any_locale():
    rng, cases = random.Random(2), []
    for locale in LOCALES.split() * 20:
        day = date(1950, 1, 1) + timedelta(days=rng.randrange(36_500))
        moment = datetime(day.year, day.month, day.day, rng.randrange(24), rng.randrange(60))
        text = format_date(day, rng.choice(["short", "medium", "long", "full"]), locale)
        cases.append((text, Context(locale), [day.isoformat()]))
        text = format_datetime(moment, "medium", locale=locale)
        cases.append((text, Context(locale), [moment.isoformat(), day.isoformat()]))
    assert misread(cases, DATE) == []


def test_durations_come_back_from_their_spelling():
    rng = random.Random(3)
    for total in (rng.randrange(10**8) / rng.choice([1, 1000]) for _ in range(500)):
        assert iso_duration.seconds(iso_duration.write(total)) == total


def test_nothing_raises_and_every_reading_is_well_formed():
    rng = random.Random(4)
    pieces = [*"0159.,:-+/ 'PTHMDhe€$&;#<>½²٣\0\ud800年", "2024", "12", "999", "mar", "pm", "<p>"]
    ranges = [Range.of([form]) for form in Form] + [Range.of(Form, [SCHEMA + "InStock"])]
    for _ in range(4000):
        term = literal("".join(rng.choices(pieces, k=rng.randint(0, 12))))
        context = Context(rng.choice(["", "de", "th", "x-?", "root"]), rng.choice(["", "EUR", "?"]))
        for range_ in ranges:
            meant = read(term, range_, context)
            if isinstance(meant, Term):
                assert is_readable(meant) and meant != term
            shown(meant if isinstance(meant, Term) else term, range_)


def test_long_texts_are_read_in_one_pass():
    """Backtracking over any of these would run into the suite's time limit."""
    for piece in ("<a ", "<a b=", "<script ", "&a", " ", "1,", "<p  "):
        text = "x</x" + piece * 200_000
        assert read(literal(text), TEXT) is None
        assert read(literal(text), MONEY) is None
