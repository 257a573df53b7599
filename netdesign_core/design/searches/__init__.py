"""Designs that are searched for: the published exchange, annealing, and trying every assignment."""
