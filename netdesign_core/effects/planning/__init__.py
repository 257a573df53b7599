"""What a design will deliver on outcomes like real ones: its promise, its power, and a rehearsal."""
