#!/bin/sh
# Prints the rows of DIR/0.rows, DIR/1.rows, … in the order of their list, in either form:
#
#     scripts/merge-shards.sh DIR 64 > all.rows
#
# It takes a row from each shard in turn, and fails if one runs out before its time.
set -eu

if [ $# -ne 2 ]; then
    echo "usage: merge-shards.sh DIR SHARDS" >&2
    exit 2
fi
dir=$1 shards=$2
set --
for shard in $(seq 0 $((shards - 1))); do
    file=$dir/$shard.rows
    if [ ! -r "$file" ] || [ -n "$(tail -c 1 -- "$file")" ]; then
        echo "error: $file is missing or ends in the middle of a row" >&2
        exit 2
    fi
    set -- "$@" "$file"
done
if [ -e "$dir/$shards.rows" ]; then
    echo "error: $dir has more than $shards shards" >&2
    exit 2
fi

paste -d '\n' -- "$@" | awk -v shards="$shards" '
    $0 == "" { if (!gap) gap = NR; next }
    gap { print "error: shard " (gap - 1) % shards " is unfinished" > "/dev/stderr"; exit 2 }
    { print }'
