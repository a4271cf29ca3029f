"""Read YAML as people type it, into checked records."""
