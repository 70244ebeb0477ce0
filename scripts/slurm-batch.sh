#!/bin/sh
# Runs a list as a Slurm job array, a shard to each task:
#
#     sbatch --array=0-63 --cpus-per-task=8 scripts/slurm-batch.sh LIST DIR 64 --max-steps 1e9
#
# Task K of N writes DIR/K.rows. A task that is requeued or submitted again goes on where it
# stopped. N is an argument, and not the array's size, so that `--array=7,12` redoes just those.
# Set TAPEJIT if the program is not on the PATH.
# In place of LIST, a class such as 3x3 is searched, unless a file has that name.
# Set CERTIFY=1 to have each shard write DIR/K.certificates too.
#
#SBATCH --job-name=tapejit
#SBATCH --requeue
#SBATCH --open-mode=append
set -eu

if [ $# -lt 3 ] || [ -z "${SLURM_ARRAY_TASK_ID:-}" ]; then
    echo "usage: sbatch --array=0-LAST slurm-batch.sh LIST|CLASS DIR SHARDS [OPTION]..." >&2
    exit 2
fi
list=$1 dir=$2 shards=$3
shift 3
mkdir -p -- "$dir"
if [ -n "${CERTIFY:-}" ]; then
    set -- "$@" --certificates "$dir/$SLURM_ARRAY_TASK_ID.certificates"
fi
command=batch
if [ ! -e "$list" ] && printf '%s\n' "$list" | grep -Eqx '[0-9]+x[0-9]+'; then
    command=search
fi

# With `exec`, Slurm's SIGTERM reaches tapejit itself.
exec "${TAPEJIT:-tapejit}" "$command" "$list" --shard "$SLURM_ARRAY_TASK_ID/$shards" \
    --jobs "${SLURM_CPUS_PER_TASK:-1}" -o "$dir/$SLURM_ARRAY_TASK_ID.rows" "$@"
