import pytest

from expose.config.load import load
from expose.config.seed_lists import read_seeds
from expose.model.errors import ConfigError

A, B = "https://shop.example/a", "https://shop.example/caf%C3%A9?x=1"
WRITTEN = B.replace("%C3%A9", "é")


@pytest.mark.parametrize(
    "text",
    [
        f"{A}\n{WRITTEN}",
        f"\n  {A}  \n\n\xa0{WRITTEN}\n{A}\n",
        f"My watch list\n\n# {A}/old\n{A} # the kettle\n{WRITTEN}\n",
        f"URL\n{A}\n{WRITTEN}\n",
        f'"{A}",\n"{WRITTEN}",\n',
        f"- {A}\n2. <{WRITTEN}>\n",
        f"[Kettle]({A})\nCafé: {WRITTEN}\n",
        f'name,url\nKettle,{A}\n"Pot, red",{WRITTEN}\n',
        f"url,name\n{A},Kettle\n{WRITTEN},Pot\n",
        f"sep=;\nPreise;;\n;;\nName;Preis;Link\nKessel;4,50;{A}\n;;\nTopf;1,5;{WRITTEN}\n",
        f"{A};\n;\n{WRITTEN};\n",
        f"{A}\tKettle\n{WRITTEN}\tPot\n",
        f"image,shop,Product URL\n{A}.jpg,https://shop.example/,{A}\n{A}.png,https://shop.example/,{WRITTEN}",
        f"{A}.jpg, {A}\n{A}.png, {WRITTEN}",
        f'note,url\n"Two\nlines",{A}\n24" screen,{WRITTEN}',
    ],
)
@pytest.mark.parametrize("suffix", ["txt", "csv"])
def test_a_list_is_read_as_people_save_it(tmp_path, text, suffix):
    for encoding, newline in (
        ("utf-8", "\n"),
        ("utf-8-sig", "\r\n"),
        ("utf-16", "\r\n"),
        ("cp1252", "\r"),
    ):
        (file := tmp_path / f"urls.{suffix}").write_bytes(
            text.replace("\n", newline).encode(encoding)
        )
        assert read_seeds(file) == ((A, B), ())


@pytest.mark.parametrize(("name", "header"), [("urls.txt", ""), ("urls.csv", "URL\n")])
def test_commas_and_semicolons_in_urls_stay(tmp_path, name, header):
    urls = f"{A},1,2.html", f"{A},3;v=4", f"{A};v=5"
    (tmp_path / name).write_text(header + "\n".join(urls))
    assert read_seeds(tmp_path / name).urls == urls


@pytest.mark.parametrize("row", ["{}", "Kettle;{}"])
def test_a_line_that_is_no_url_is_named(tmp_path, row):
    lines = "shop.example/first", A, "htps://me:secret@shop.example/b", "sold out", "https://[x", B
    (file := tmp_path / "urls.txt").write_text("Title\n" + "\n".join(map(row.format, lines)))
    urls, notes = read_seeds(file)
    assert urls == (A, B)
    assert [note.split(": ")[0] for note in notes] == [f"{file}, line {n}" for n in (2, 4, 5, 6)]
    assert 'did you mean "https://shop.example/first"' in notes[0]
    assert "secret" not in notes[1]


def test_a_quote_that_is_never_closed_loses_no_url(tmp_path):
    (file := tmp_path / "urls.csv").write_text(f'name,url\nPan,{A}/0\n"Kettle,{A}\nPot,{B}\n')
    assert read_seeds(file).urls == (f"{A}/0", A, B)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "it has no http or https URL"),
        (b"www.shop.example\n", 'line 1: .* did you mean "https://www.shop.example"'),
        (b"PK\3\4\x14\0\6\0", "save it as CSV"),
        (None, "No such file"),
    ],
)
def test_a_file_that_gives_no_url_is_an_error(tmp_path, content, message):
    if content is not None:
        (tmp_path / "urls.csv").write_bytes(content)
    with pytest.raises(ConfigError, match=message):
        read_seeds(tmp_path / "urls.csv")


def test_the_config_s_list_lies_beside_it_and_adds_to_its_seeds(tmp_path):
    (tmp_path / "urls.txt").write_text(f"{A}\n{B}\noops")
    (tmp_path / "c.toml").write_text(f'seeds = ["{B}"]\nseeds_file = "urls.txt"')
    settings = load(tmp_path / "c.toml")
    assert (settings.seeds, len(settings.seed_notes)) == ((B, A), 1)
