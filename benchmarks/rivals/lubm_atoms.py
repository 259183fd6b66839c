"""Takes apart a LUBM query in Exposé's syntax, for the other reasoners."""

import re


def atoms(text: str) -> list[tuple[str, list[str]]]:
    return [(name, args.split(", ")) for name, args in re.findall(r"ub\.(\w+)\((.*?)\)", text)]
