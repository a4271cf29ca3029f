"""A scene in the report: its other bodies and domes, and its wind directions."""
