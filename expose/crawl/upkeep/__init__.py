"""What runs beside a crawler: standing queries with their notices, and the pruning of history."""
