# snakemake --profile workflow/slurm, with snakemake-executor-plugin-slurm installed.
# Add slurm_partition and slurm_account under default-resources if your cluster needs them.
executor: slurm
jobs: 200
retries: 1
latency-wait: 60
rerun-incomplete: true
