"""Text files: their encoding, separator and comments, and their split into cells."""
