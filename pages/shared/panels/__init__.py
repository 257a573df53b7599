"""Groups of controls with one job each, such as the sidebar or the downloads."""
