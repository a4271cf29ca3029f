"""One module for each kind of job, with its function `run`."""
