"""A user's structure on the dome, and the forces on its nodes."""
