"""Balanced clusters: cut the network into clusters of neighbours, and randomise whole clusters."""
