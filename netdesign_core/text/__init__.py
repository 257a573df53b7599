"""Results in, sentences and tables out."""
