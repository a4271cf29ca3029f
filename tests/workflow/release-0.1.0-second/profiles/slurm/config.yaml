# snakemake --profile profiles/slurm
# Each case asks for one node, with a task for each MPI rank, and for memory and time by its cells.
executor: slurm
jobs: 100
latency-wait: 60
# default-resources:
#   slurm_partition: short
#   slurm_account: my-project
# To start the ranks with srun rather than mpirun:
# set-resources:
#   solve:
#     mpi: "'srun --mpi=pmix' if threads > 1 else None"
