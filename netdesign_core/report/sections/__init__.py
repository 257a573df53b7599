"""Each function takes a Brief, and returns one Section, or None where the study has nothing for it."""
