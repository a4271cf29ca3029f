"""The coefficient table of spherical domes."""
