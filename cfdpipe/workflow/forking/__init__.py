"""Fork a local run's jobs from one process, so that they share its imports.

A job's command stays what a cluster runs. Where it finds this run's server, it stands in for the
forked job: it ends as that ends, and the job dies with it. Where it finds none, it does the work.
"""
