"""Hexahedra round an outline."""
