"""Checks of scenes."""
