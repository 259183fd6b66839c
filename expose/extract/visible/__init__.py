"""Read what a page shows: its title, its main text, and the article or product that it is about.

Start at `reader.py`. The signs are structure, position, labels and the words in `words.py`. No rule
is about one site.
"""
