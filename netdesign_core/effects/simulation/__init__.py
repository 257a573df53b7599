"""Trials on made-up outcomes: bias, error, power and the sensitivity analysis."""
