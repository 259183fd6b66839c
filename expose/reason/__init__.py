"""Query syntax, the choice of rules, and the plan that evaluates them as SQL. No I/O."""
