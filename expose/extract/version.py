"""The version of the extractor, which is stored with each page that it reads.

Raise it in a release that gets other claims or readings from the same bytes. Each stored page is
then read again at its next visit. The first release counts as 1.
"""

EXTRACTOR_VERSION = 5
