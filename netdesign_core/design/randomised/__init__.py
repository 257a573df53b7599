"""The randomised designs."""
