"""`--merge`: find out which keys name one thing.

Every ground for that has one form, a `Link`: a page gives a thing an identifier, and things with
the same identifier are one. So the work grows with the claims, and never with pairs of things.
`stated` reads the links that need no vocabulary, and `declared` those of a vocabulary's keys.
`doubts` drops the ones that real pages get wrong, and `joins` merges by the rest and proves it.
"""

from expose.query.answers.merging.rounds import merge

__all__ = ["merge"]
