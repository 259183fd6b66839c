import re
import tomllib

import pytest

from expose import ConfigError
from expose.config.load import keys, load, misspelt_variables
from expose.config.patterns import Pattern
from expose.config.settings import StandingQuery
from expose.config.sites import Site
from expose.model.runtime.bundled import bundled

SHIPPED = bundled("crawler_config.toml").read_text("utf-8")


@pytest.fixture
def file(tmp_path):
    return tmp_path / "crawler_config.toml"


def uncommented(examples):
    lines = (
        re.sub(r"^# (?=[\w.]+ = |\[\[?[a-z.]+[\]\"])", "", line)
        for line in SHIPPED.splitlines()
        if examples or not re.search(r"\s# example", line)
    )
    return "\n".join(lines)


def test_the_shipped_file_explains_every_setting():
    shown = tomllib.loads(uncommented(examples=True))
    missing = [key for key, _ in keys() if key[-1] not in (shown[key[0]] if key[1:] else shown)]
    assert missing == []
    assert set(shown["patterns"][0]) == set(Pattern.model_fields)
    assert set().union(*shown["standing"]) == set(StandingQuery.model_fields)
    assert set(shown["sites"]["https://shop.example/"]) == set(Site.model_fields)


def test_the_defaults_that_it_shows_are_the_real_ones(file):
    file.write_text("")
    defaults = load(file).model_dump()
    file.write_text(uncommented(examples=False), "utf-8")
    assert load(file).model_dump() == defaults
    file.write_text(uncommented(examples=True), "utf-8")
    file.with_name("intermediate.pem").touch()
    file.with_name("urls.txt").write_text("https://example.org/")
    assert load(file).scope.max_pages == 10_000


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_a_file_saved_by_notepad_works(file, encoding, newline):
    text = '# Exposé\nrepository = "café.db"\n[politeness]\ndelay = "2 S"\n'
    file.write_bytes(text.replace("\n", newline).encode(encoding))
    settings = load(file)
    assert (settings.repository, settings.politeness.delay) == (str(file.parent / "café.db"), 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[politeness]\ndealy = "1s"', 'politeness.dealy is not a setting; did you mean "delay"?'),
        ("[polite]", 'polite is not a setting; did you mean "politeness"?'),
        ("max_pages = 5", "max_pages is not a setting; it belongs under [scope]"),
        ("[scope]\nseeds = []", "it belongs above the first [section]"),
        ('[politeness]\ndelay = "soon"', 'politeness.delay = "soon": write a duration such as'),
        ("[politeness]\ndelay = -1", "politeness.delay = -1: write a duration"),
        ("[politeness]\ndelay = nan", "politeness.delay = NaN: write a duration"),
        ("[politeness]\ndelay = 1s", 'put text and durations in "quotes" in: delay = 1s'),
        ('[politeness]\ncontact = "a\\r\\nX: y"', "on one line"),
        ('[politeness]\nhosts = {"https://a.test" = 1}', "with no scheme, port or path"),
        ('[politeness]\nhosts = {a.test = "1s"}', 'put a name with dots in "quotes"'),
        ('seeds = "https://a.test/"', "write a list"),
        (
            'seeds = ["a.test"]',
            'seeds[1] = "a.test": write a whole http or https URL, such as "https://a.test"',
        ),
        ("seeds = [“https://a.test/”]", "use straight quotes"),
        ('seeds =\xa0["https://a.test/"]', "no-break space"),
        ('repository = "C:\\Users\\me.db"', "write a path with /"),
        ('repository = "mysql://me:hunter2@db/x"', 'repository = "mysql://me:***@db/x"'),
        ('[scope]\nallow = ["a.test"]', "write a URL prefix"),
        (
            "[fetch]\nconcurrency = 0",
            "fetch.concurrency = 0: it should be greater than or equal to 1",
        ),
        ('[fetch]\nmax_size = "big"', "write a size"),
        ('[fetch]\nallow_private = ["lan"]', "write an address or a range"),
        ('[ontologies]\nfetch = "always"', "'anywhere', 'in-scope' or 'never'"),
        ('[ontologies]\nmirrors = {"a@1" = "nowhere.html"}', "there is no file"),
        ('[refresh]\nmin = "2d"\nmax = "1d"', "refresh: these must be in order: min <= max"),
        ('[refresh]\ncron = "daily"', "write five fields"),
        ('[server]\nlisten = "8740"', "write an address and a port"),
        (
            '[[standing]]\nname = "a"\nquerry = ""',
            'standing[1].querry is not a setting; did you mean "query"?',
        ),
        ("scope = 1", "write it as a section"),
    ],
)
def test_a_mistake_gives_the_file_the_key_and_the_fix(file, text, message):
    file.write_text(text, "utf-8")
    with pytest.raises(ConfigError) as raised:
        load(file)
    assert str(raised.value).startswith(f"{file}: ")
    assert message in str(raised.value)


def test_flags_win_over_variables_which_win_over_the_file(file, monkeypatch, tmp_path_factory):
    monkeypatch.chdir(here := tmp_path_factory.mktemp("here"))
    file.write_text('repository = "file.db"\n[politeness]\ndelay = 1\ncontact = "file"')
    variables = {
        "EXPOSE_REPOSITORY": "variable.db",
        "EXPOSE_POLITENESS_DELAY": "1m30s",
        "EXPOSE_POLITENESS_HOSTS": '{"A.test" = 2}',
        "EXPOSE_SEEDS": "http://a.test, http://b.test",
        "EXPOSE_PORT": "set by an orchestrator",
    }
    settings = load(file, environment=variables)
    assert settings.repository == str(here / "variable.db")
    assert settings.seeds == ("http://a.test/", "http://b.test/")
    assert settings.politeness.model_dump() == {
        "delay": 90,
        "contact": "file",
        "hosts": {"a.test": 2},
    }
    flagged = load(file, environment=variables, overrides={"repository": "flag.db"})
    assert flagged.repository == str(here / "flag.db")


def test_a_wrong_variable_is_named():
    with pytest.raises(ConfigError, match=r"^EXPOSE_SCOPE_MAX_PAGES: scope.max_pages"):
        load(environment={"EXPOSE_SCOPE_MAX_PAGES": "many"})


def test_a_misspelt_variable_is_named_and_an_orchestrators_are_not():
    names = ["POLITNESS_DELAY", "SEED", "SEEDS", "CONFIG", "PORT", "SERVICE_HOST", "SERVICE_PORT"]
    assert dict(misspelt_variables({f"EXPOSE_{name}": "1" for name in names})) == {
        "EXPOSE_POLITNESS_DELAY": "EXPOSE_POLITENESS_DELAY",
        "EXPOSE_SEED": "EXPOSE_SEEDS",
    }


def test_utf16_with_no_mark_is_an_error_that_names_the_encoding(file):
    file.write_bytes('seeds = ["https://a.test/"]'.encode("utf-16-be"))
    with pytest.raises(ConfigError, match="save it as UTF-8"):
        load(file)
