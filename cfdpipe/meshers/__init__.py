"""The two meshers, behind one interface."""
