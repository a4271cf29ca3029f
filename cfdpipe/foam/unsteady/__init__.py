"""Unsteady runs with pimpleFoam."""
