# Snakemake reads this by itself.
keep-going: true # one failed dome does not stop the others
rerun-incomplete: true # a killed run is picked up by the next
nolock: true # cfdpipe takes a lock of its own, which a killed run cannot leave behind
scheduler: greedy
quiet: [rules, host]
# All but source-cache, which Snakemake would keep in the home folder, and that may be read-only.
shared-fs-usage: [persistence, input-output, software-deployment, sources, storage-local-copies]
