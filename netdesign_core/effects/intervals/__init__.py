"""The kinds of interval. Each takes fitted regressions, and gives their estimates an uncertainty."""
