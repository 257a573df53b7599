"""Criteria, constraints, searches and the randomised designs."""
