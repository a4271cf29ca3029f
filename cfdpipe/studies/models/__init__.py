"""Turbulence models side by side."""
