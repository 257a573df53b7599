"""How a trial was assigned: by its design, by the user's description, or by an assumption that is checked."""
