#!/usr/bin/env bash
#SBATCH --job-name=modec-merge
#SBATCH --mem=1G
# The job that submit.sh starts after the array: merge.sh OUT SHARDS
set -euo pipefail
out=$1 shards=$2
folders=()
for ((shard = 1; shard <= shards; shard++)); do
    folders+=("$out/shards/$shard")
done
exec "${MODEC:-modec}" merge "${folders[@]}" --out "$out/merged"
