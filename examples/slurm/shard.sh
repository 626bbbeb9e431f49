#!/usr/bin/env bash
#SBATCH --job-name=modec-shard
#SBATCH --cpus-per-task=2
#SBATCH --mem=2G
# One task of the array that submit.sh starts: shard.sh OUT SHARDS ROUTE_ARGUMENT...
set -euo pipefail
out=$1 shards=$2
shift 2
exec "${MODEC:-modec}" route "$@" --threads "$SLURM_CPUS_PER_TASK" \
    --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$out/shards/$SLURM_ARRAY_TASK_ID"
