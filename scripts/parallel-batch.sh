#!/bin/sh
# Runs a list under GNU parallel, a shard to each job:
#
#     scripts/parallel-batch.sh LIST DIR 16 --max-steps 1e9
#
# Job K of N writes DIR/K.rows, and the same command again goes on where each stopped. Options for
# parallel itself go in PARALLEL. Set TAPEJIT if the program is not on the PATH.
# In place of LIST, a class such as 3x3 is searched, unless a file has that name.
# Set CERTIFY=1 to have each shard write DIR/K.certificates too.
set -eu

if [ $# -lt 3 ]; then
    echo "usage: parallel-batch.sh LIST|CLASS DIR SHARDS [OPTION]..." >&2
    exit 2
fi
list=$1 dir=$2 shards=$3
shift 3
mkdir -p -- "$dir"
if [ -n "${CERTIFY:-}" ]; then
    set -- "$@" --certificates "$dir/{}.certificates"
fi
command=batch
if [ ! -e "$list" ] && printf '%s\n' "$list" | grep -Eqx '[0-9]+x[0-9]+'; then
    command=search
fi

seq 0 $((shards - 1)) | parallel --quote --tag \
    "${TAPEJIT:-tapejit}" "$command" "$list" --shard "{}/$shards" --jobs 1 -o "$dir/{}.rows" "$@"
