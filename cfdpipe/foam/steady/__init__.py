"""Steady runs with simpleFoam."""
