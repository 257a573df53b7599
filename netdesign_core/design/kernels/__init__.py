"""Compiled code: criteria that update as units move, and the searches that work on any of them."""
