"""STEP and IGES files."""
