"""How a run can end."""

STATUSES = ("converged", "oscillating", "unconverged")
"""From best to worst."""
