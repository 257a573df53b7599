"""What a design is scored by: τ, the precision of a regression, and its effective number of clusters."""
