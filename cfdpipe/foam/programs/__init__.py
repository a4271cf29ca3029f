"""Find OpenFOAM's programs, and run them."""
