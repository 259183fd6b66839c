"""Values as they were meant: the number in "1.299,00", the day in "March 5, 2024".

A property's range decides how a text is read. A wrong guess is worse than text, so what could mean
two things is reported and left. Nothing depends on today's date or on the machine's locale.

Start from `page.read_claims` for a page, `reading` for one value, and `ranges` for a property.
"""
