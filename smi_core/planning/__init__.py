"""From estimates to decisions: regions, comparisons, unmet need and budgets."""
