"""`expose check`: find the claims that cannot all be true.

`constraints` gathers what is forbidden, `violations` finds it with the planner that queries use,
and `findings` proves each side. Nothing follows from a contradiction, so queries never see one.
"""
