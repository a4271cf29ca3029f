"""Look after a study's folder: its locks, its copies of templates, and a home to write to."""
