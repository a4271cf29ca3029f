"""Users' parameter sweeps."""
