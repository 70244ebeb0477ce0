#!/bin/sh
# Runs a list as a Slurm job array, a shard to each task:
#
#     sbatch --array=0-63 --cpus-per-task=8 scripts/slurm-batch.sh LIST DIR 64 --max-steps 1e9
#
# Task K of N writes DIR/K.rows. A task that is requeued or submitted again goes on where it
# stopped. N is an argument, and not the array's size, so that `--array=7,12` redoes just those.
# Set TAPEJIT if the program is not on the PATH.
#
#SBATCH --job-name=tapejit
#SBATCH --requeue
#SBATCH --open-mode=append
set -eu

if [ $# -lt 3 ] || [ -z "${SLURM_ARRAY_TASK_ID:-}" ]; then
    echo "usage: sbatch --array=0-LAST slurm-batch.sh LIST DIR SHARDS [BATCH OPTION]..." >&2
    exit 2
fi
list=$1 dir=$2 shards=$3
shift 3
mkdir -p -- "$dir"

# With `exec`, Slurm's SIGTERM reaches tapejit itself.
exec "${TAPEJIT:-tapejit}" batch "$list" --shard "$SLURM_ARRAY_TASK_ID/$shards" \
    --jobs "${SLURM_CPUS_PER_TASK:-1}" -o "$dir/$SLURM_ARRAY_TASK_ID.rows" "$@"
