"""What runs beside a crawler: standing queries with their webhooks, and the pruning of history."""
