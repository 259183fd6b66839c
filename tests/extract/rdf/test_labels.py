"""A thing with no key keeps its label while its page changes around it."""

import copy
import random

import pytest

from tests.support.pages import read, script


def review(number):
    return {
        "@type": "Review",
        "name": "Great",
        "author": {"@type": "Person", "name": f"Buyer {number % 3}"},
        "reviewBody": f"Opinion {number}",
        "reviewRating": {"@type": "Rating", "ratingValue": str(number % 5)},
    }


def offer(number):
    return {"@type": "Offer", "price": "10", "seller": {"@type": "Store", "name": f"S{number}"}}


def product(number, rng):
    return {
        "@type": "Product",
        "name": f"Kettle {number}",
        "brand": {"@type": "Brand", "name": "Acme"},
        "offers": [offer(n) for n in range(rng.randint(1, 3))],
        "review": [review(n) for n in range(rng.randint(0, 6))],
    }


def as_jsonld(thing):
    return script({"@context": "https://schema.org", **thing})


def as_microdata(thing, name=""):
    inside = "".join(
        as_microdata(value, f"itemprop={key}")
        if isinstance(value, dict)
        else f"<span itemprop={key}>{value}</span>"
        for key, values in thing.items()
        for value in (values if isinstance(values, list) else [values])
        if key != "@type"
    )
    return f"<div {name} itemscope itemtype=https://schema.org/{thing['@type']}>{inside}</div>"


def as_rdfa(thing):
    markup = (
        as_microdata(thing).replace("itemprop", "property").replace("itemscope itemtype", "typeof")
    )
    return f"<div vocab=https://schema.org/>{markup}</div>"


def claims(things, write=as_jsonld):
    return {claim[:2] for claim in read("".join(map(write, things))).claims}


@pytest.mark.parametrize("write", [as_jsonld, as_microdata, as_rdfa])
@pytest.mark.slow
def test_seeded_edits_change_only_their_own_claims(write):
    for seed in range(25):
        rng = random.Random(seed)
        page = [product(number, rng) for number in range(rng.randint(1, 3))]
        before = claims(page, write)
        for number in range(100, 104):
            one = rng.choice(page)
            things, new = rng.choice(
                [
                    (page, product(number, rng)),
                    (one["review"], review(number)),
                    (one["offers"], offer(number)),
                ]
            )
            things.insert(rng.randint(0, len(things)), new)
            rng.shuffle(one["review"])
            after = claims(page, write)
            assert before < after
            assert len(after - before) == len(claims([new], write)) + (things is not page)
            before = after
        rng.choice(rng.choice(page)["offers"])["price"] = "11"
        after = claims(page, write)
        [(predicate, old)], [(_, new)] = before - after, after - before
        assert (predicate.local_name, old[0], new[1].text) == ("price", new[0], "11")


def test_things_that_tie_stay_apart_and_are_known_by_their_other_values():
    sizes = [{"@type": "Offer", "size": size, "price": "5"} for size in "SMM"]
    before = claims([{"offers": sizes}])
    assert len({args[0] for _, args in before}) == 4
    assert before < claims([{"offers": [{"@type": "Offer", "size": "XS"}, *sizes]}])


def test_a_new_headline_is_one_claim_if_the_article_has_a_url():
    article = {"@type": "Article", "url": "/a", "headline": "Old", "author": {"name": "Kim"}}
    assert len(claims([article]) ^ claims([article | {"headline": "New"}])) == 2


def test_a_new_member_of_a_list_moves_no_other():
    recipe = {"recipeInstructions": {"@list": [{"text": text} for text in "abc"]}}
    longer = copy.deepcopy(recipe)
    longer["recipeInstructions"]["@list"].insert(0, {"text": "first"})
    assert [p.local_name for p, _ in claims([recipe]) - claims([longer])] == ["recipeInstructions"]


def test_blank_nodes_in_a_cycle_get_labels_of_their_own():
    found = read("_:a <x:p> _:b . _:b <x:p> _:a . _:c <x:p> _:c .", "text/turtle")
    labels = {arg.text for claim in found.claims for arg in claim.args}
    assert [len(label) for label in labels] == [13] * 3
