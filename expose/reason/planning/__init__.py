"""From the rules that apply to a query to the SQL that evaluates them."""
