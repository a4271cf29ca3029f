"""Checks of the unsteady model."""
