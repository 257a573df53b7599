"""The analysis of a finished trial."""
