-- Format 6.

-- Each page's main text, as Markdown under its title: see store.records.texts.
CREATE TABLE page_texts (
    source BIGINT PRIMARY KEY,
    digest BIGINT NOT NULL,
    text   TEXT NOT NULL
);
