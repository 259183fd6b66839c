"""The properties that give a thing its name."""

# Best first. These are local names: a property of any vocabulary counts, in any case.
NAME_PROPERTIES = ("name", "fullName", "prefLabel", "label", "title", "headline")
LOWER_NAME_PROPERTIES = tuple(name.lower() for name in NAME_PROPERTIES)
