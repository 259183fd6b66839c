"""What a page's graph means: its values, its filled statements, its main thing and its record.

No I/O. Start at `understand.py`. Repositories store what these rules give, so raise `RULES_VERSION`
in a release that gets other filled statements, records or cells from the same claims. Each
repository then makes them anew when it is next opened.
"""

RULES_VERSION = 1
