"""What the server does before anyone asks."""
