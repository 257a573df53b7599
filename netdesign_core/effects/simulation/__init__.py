"""Trials on made-up outcomes: bias, error, power and the stress test."""
