"""Requests go where the new things are, and no honest site loses a page by it."""

import random

import pytest

from expose.config.load import load
from expose.crawl.frontier.yields.features import features_of
from expose.crawl.frontier.yields.shapes import split
from expose.crawl.operations import maintenance
from expose.page.fingerprint import fingerprint_of
from tests.support.catalogues import ADDRESSES, CONTENTS, FILTERINGS, PAGINGS, Catalogue
from tests.support.habits import Newspaper, Shop
from tests.support.markup import links, named
from tests.support.pages import read, script
from tests.support.simulation import simulate
from tests.support.web import Reply


@pytest.mark.parametrize(
    ("target", "shape"),
    [
        ("/", "/"),
        ("/kettle/", "/*"),
        ("/Shop/kettles?page=3&colour=red", "/shop/*?colour&page"),
        ("/shop/kettles/page/3/", "/shop/*/page/#"),
        ("/2026/06/01/a-story", "/#/#/#/*"),
        ("/index.php?title=A&f[0]=x&f[1]=y", "/*?f[#]&title"),
    ],
)
def test_a_shape_keeps_the_section_the_depth_and_the_names_of_parameters(target, shape):
    assert split(f"http://a.test{target}").shape == shape


def things(url, *nodes, head=""):
    page = script({"@context": "https://schema.org", "@graph": nodes}) + head
    return features_of(read(page, url=url), (), None).things


def test_what_a_filter_page_says_of_itself_is_no_thing():
    url = "http://a.test/shop?colour=red"
    crumb = {"@type": "ListItem", "position": 2, "item": {"@id": f"{url}#crumb", "name": "Red"}}
    nodes = (
        {"@type": "CollectionPage", "@id": f"{url}#page", "name": "Red"},
        {"@type": "ItemList", "url": url, "name": "Red", "numberOfItems": 7},
        {"@type": "BreadcrumbList", "itemListElement": [crumb]},
    )
    assert things(url, *nodes, head='<meta property="og:title" content="Red">') == ()


def test_a_listing_s_summary_and_the_words_of_its_filter_are_nothing_new():
    summary = {"@type": "Product", "name": "Red", "offers": {"@type": "AggregateOffer"}}
    assert things("http://a.test/?c=red", summary, {"@type": "CollectionPage"}) == ()
    assert len(things("http://a.test/red", summary, {"@type": "OfferCatalog"})) == 1
    assert (
        len(things("http://a.test/red", summary | {"sku": "R"}, {"@type": "CollectionPage"})) == 1
    )

    def sentences(colour):
        text = (
            f"<p>Hello. Discover our wide range of {colour.title()} kettles at the best prices. Bye"
        )
        return features_of(read(text, url=f"http://a.test/?colour={colour}"), (), None).sentences

    assert sentences("red") == sentences("blue") != ()


def test_a_value_made_from_the_clock_makes_no_new_thing_and_no_other_page():
    def seen(second):
        offer = {"@type": "Offer", "price": 5, "priceValidUntil": f"2030-01-01T00:00:0{second}Z"}
        found = read(script({"@context": "https://schema.org"} | offer))
        return features_of(found, (), None).things, fingerprint_of(found)

    assert seen(1) == seen(2)


def test_a_thing_is_the_same_under_another_address():
    def product(url, name):
        return things(url, {"@type": "Product", "@id": f"{url}#it", "url": url, "name": name})

    kettle = product("http://a.test/kettle", "Kettle")
    assert kettle == product("http://a.test/sale/kettle?from=home", "Kettle")
    assert kettle != product("http://a.test/kettle", "Mug")


@pytest.mark.parametrize(
    ("filtering", "is_declared"), [(name, n % 2) for n, name in enumerate(FILTERINGS, 1)]
)
@pytest.mark.slow
def test_products_behind_five_filters_are_all_found_quickly(tmp_path, filtering, is_declared):
    # With no plain listing, most products can be found only by a filter.
    shop = Catalogue(60, groups=0, filtering=filtering, declares_listings=is_declared)
    asked = simulate(shop, tmp_path / "db", most=700)
    assert set(asked) >= set(shop.entries)
    assert len(asked) < 700


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_an_honest_site_is_whole_beside_traps_and_past_an_unproductive_stretch(tmp_path, seed):
    """`python -m benchmarks yields` does this for many more, with the default limit."""
    kinds = ([*names][seed % len(names)] for names in (ADDRESSES, CONTENTS, PAGINGS))
    filtering = random.Random(seed).choice([None, *FILTERINGS])
    site = Catalogue(
        72, *kinds, stretch=30, filtering=filtering, has_calendar=True, declares_listings=seed % 2
    )
    asked = simulate(site, tmp_path / "db", most=400, scope={"max_repeats": 20})
    assert set(asked) >= set(site.entries)
    assert len(asked) < 400


@pytest.mark.slow
def test_entries_whose_addresses_are_combinations_are_not_taken_for_filters(tmp_path):
    site = Catalogue(
        400, "a grid", "a few words", "a script", groups=3, filtering="one parameter",
        declares_listings=False,
    )  # fmt: skip
    assert set(simulate(site, tmp_path / "db")) >= set(site.entries)


def test_an_unproductive_shape_waits_for_a_productive_one_that_is_further_away(tmp_path):
    def site(path):
        if path == "/":
            return links(*(f"/tag/{n}" for n in range(200)), "/item/0")
        number = int(path.rpartition("/")[2])
        return named(number, f"/item/{min(number + 1, 9)}") if "item" in path else links("/")

    def tags_before_the_last_item(name, **settings):
        asked = simulate(site, tmp_path / name, **settings)
        assert len(asked) == 211
        return asked.index("/item/9") - 10

    assert tags_before_the_last_item("usual") < 100
    assert tags_before_the_last_item("off", cost={"barren": 0}) == 200


def test_the_tools_of_each_page_are_left_alone_but_a_link_like_them_to_a_new_page_is_not(tmp_path):
    def site(path):
        name = path.rpartition("=")[2]
        if path == "/":
            return links("/?title=n0")
        if "edit" not in path:
            number = int(name[1:])
            onward = "/?do=edit&title=far" if number == 19 else f"/?title=n{number + 1}"
            return named(name, f"/?do=edit&title={name}", onward)
        return '<meta name="robots" content="noindex, nofollow">Log in first'

    asked = simulate(site, tmp_path / "db")
    assert {"/?title=n19", "/?do=edit&title=far"} <= set(asked)
    assert sum("edit" in path for path in asked) == 4


@pytest.mark.slow
def test_what_was_learnt_outlives_a_run_and_a_higher_limit_lets_the_dropped_in(lab, web):
    shop, site = Catalogue(8, groups=1, filtering="a sorted query"), web.site()
    site.fallback = lambda hit: shop(hit.path) or Reply(status=404)
    lab.set(scope={"max_repeats": 5}, ontologies={"fetch": "never"}).crawl(site.url())
    assert set(site.paths) >= set(shop.entries)
    dropped = lab.why(site.url("/shop?size=su&use=uu"))
    assert dropped["state"] == "excluded"
    assert "/*?size&use" in dropped["reason"]
    assert "scope.max_repeats" in dropped["reason"]
    assert set(lab.codes()) == {"trap"}

    asked = len(site.paths)
    site.pages["/again"] = links(*(f"/shop?use=u{v}&size=su" for v in "aeiou"))
    lab.crawl(site.url("/again"))
    assert len(site.paths) <= asked + 4  # the seed, and no more than a trial of its five links

    asked = len(site.paths)
    lab.set(scope={"max_repeats": 1_000, "max_pages": asked + 20}).crawl()
    assert len(site.paths) > asked + 15

    maintenance.forget(load(overrides=lab.config), site.url("/"))
    assert lab.sql("SELECT host FROM shapes UNION SELECT host FROM first_seen") == []


@pytest.mark.parametrize("kind", [Shop, Newspaper])
@pytest.mark.slow
def test_a_site_with_every_habit_gives_each_entry_once(lite, web, kind):
    """`python -m benchmarks habits` does this at full size, with the default limit."""
    publisher = kind(web.site(), 20)
    lite.set(scope={"max_repeats": 10}, ontologies={"fetch": "never"}).crawl(publisher.site.url())
    assert publisher.found(lite.claims()) == publisher.expected()
    assert len(publisher.site.hits) < 350
