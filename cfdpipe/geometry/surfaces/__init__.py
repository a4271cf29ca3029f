"""Read users' surface files, and mend what they hold."""
