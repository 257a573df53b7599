"""What a design will deliver on outcomes that are correlated between neighbours."""
