"""What a design will deliver on outcomes like real ones: its power, and a placebo check."""
