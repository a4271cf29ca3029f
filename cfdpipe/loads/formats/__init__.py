"""Read structures and write their loads, with a module or folder for each format."""
