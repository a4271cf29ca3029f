"""A result's error bars, from its grids and its iterations."""
