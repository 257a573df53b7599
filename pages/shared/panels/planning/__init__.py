"""The panels for planning a trial: what the planner has, the effect to detect, and simulated trials."""
