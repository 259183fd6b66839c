"""`changes` gives just what a simulated shop says that it did."""

import time
from contextlib import ExitStack

import pytest

from tests.support import command
from tests.support.changing_shop import ChangingShop, brief
from tests.support.lab import Lab
from tests.support.shops import let_pass

FOLLOWING = {
    "ontologies": {"fetch": "never"},
    "fleet": {"lease": 2},
    "standing": [{"name": "all", "changes": "schema.Product"}],
}


def after(lab, cursor):
    return list(lab.open().changes("schema.Product", after=cursor))


def kill_a_refresh(shop, config, log):
    moment = len(shop.site.hits) + shop.chance.randrange(len(shop.products) * 3 // 4)
    with command.started("refresh", "-c", config, log=log) as process:
        command.until(lambda: len(shop.site.hits) >= moment or process.poll() is not None)
        time.sleep(shop.chance.random() * 0.1)
        return process.poll() is None


def live_through(lab, web, folder, *, size, days, guarded_day, kill_days=()):
    shop, cursor, kinds, kills = ChangingShop(web, size, seed=size), 0, set(), 0
    config = lab.set(seeds=[shop.site.url()], **FOLLOWING).write_config(folder)
    lab.crawl()
    for day in range(days + 1):
        if day:
            shop.is_guarded = day == guarded_day
            shop.pass_a_day()
            let_pass(lab, days=1)
            kills += day in kill_days and kill_a_refresh(shop, config, folder / "log")
            lab.refresh(all=False)
        rows = after(lab, cursor)
        assert brief(rows) == ([] if shop.is_guarded else shop.take_news()), f"day {day}"
        cursor = rows[-1]["cursor"] if rows else cursor
        kinds |= {(row["change"], row["field"], bool(row["part"])) for row in rows}
    return kinds, kills


@pytest.mark.slow
def test_a_few_days_of_a_small_shop(lab, web, tmp_path):
    kinds, _ = live_through(lab, web, tmp_path, size=24, days=4, guarded_day=2)
    assert len(kinds) >= 6


@pytest.mark.slow
@pytest.mark.timeout(600)
def test_a_month_of_a_shop_with_kills(lab, web, tmp_path):
    kinds, kills = live_through(
        lab, web, tmp_path, size=300, days=30, guarded_day=12, kill_days=(3, 8, 13, 19, 26)
    )
    assert len(kinds) == 9
    assert kills >= 4
    assert len(after(lab, 0)) * 10 < len(list(lab.open().changes()))


@pytest.mark.slow
def test_a_reader_that_resumes_during_a_fleet_s_crawl_misses_and_repeats_nothing(
    postgres, web, tmp_path
):
    lab, shops = Lab(postgres.new_location()), [ChangingShop(web, 60, seed) for seed in range(6)]
    lab.set(seeds=[shop.site.url() for shop in shops], **FOLLOWING)
    config, read, batches = lab.write_config(tmp_path), [], 0
    for job in (["crawl"], ["refresh", "--all"]):
        start = len(read)
        with ExitStack() as fleet:
            workers = [
                fleet.enter_context(command.started(*job, "-c", config, log=tmp_path / "log"))
                for _ in range(3)
            ]
            command.until(lambda: shops[0].site.hits)
            is_last = False
            while not is_last:
                is_last = all(worker.poll() is not None for worker in workers)
                rows = after(lab, read[-1]["cursor"] if read else 0)
                read, batches = read + rows, batches + bool(rows)
        news = sorted((row for shop in shops for row in shop.take_news()), key=repr)
        assert brief(read[start:]) == news
        for shop in shops * 3:
            shop.pass_a_day()
    assert read == after(lab, 0)
    assert batches > 8
