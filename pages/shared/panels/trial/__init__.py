"""A finished trial: its inputs, its questions and its findings, and the study that it locks."""
