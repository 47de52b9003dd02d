"""SMI Planner."""
