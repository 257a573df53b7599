"""Small controls and displays that every page uses."""
