"""Formulas that turn outcomes into estimates of the effects."""
