"""Designs that are drawn by lot."""
