"""Each page's record, and its cells. They are an index of the claims, and can be made anew.

`rows` lays them out, `writing` stores them with the claims, and `stored` reads them. `selecting`
asks them by SQL. `worked` holds cells that are not stored, so that the same SQL can ask those.
`changes` is the log of how they have changed, which alone cannot be made anew.
"""
