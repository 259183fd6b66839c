"""The characters of a name, as the inside of a regular expression's class."""

# Python's `\w` lacks combining marks: accents that are written apart, and the vowel signs of
# Hebrew, Arabic, the scripts of India, Thai, Lao, Burmese and Khmer, and the voicing marks of kana.
LETTERS = (
    r"\w\u0300-\u036f\u0591-\u05bd\u064b-\u065f\u0900-\u0963\u0981-\u0ecd"
    r"\u102b-\u103e\u17b6-\u17d3\u3099\u309a"
)
