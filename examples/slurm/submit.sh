#!/usr/bin/env bash
# Routes a scenario as a Slurm job array, and merges the shards when all have finished.
#
#   submit.sh OUT SHARDS ROUTE_ARGUMENT...
#   submit.sh runs/monday 40 model/Router.ctl --modes my.modes
#
# Run the same line again after a failure: only the shards that are missing are routed.
# MODEC names the program. Slurm's own SBATCH_PARTITION, SBATCH_TIMELIMIT and the like apply to both jobs.
set -euo pipefail

if (($# < 3)) || [[ ! $2 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 OUT SHARDS ROUTE_ARGUMENT..." >&2
    exit 2
fi
out=$1 shards=$2
shift 2
here=$(dirname "${BASH_SOURCE[0]}")
mkdir -p "$out/logs"

# A shard is finished exactly when it has a run.json.
missing=()
for ((shard = 1; shard <= shards; shard++)); do
    [[ -f $out/shards/$shard/run.json ]] || missing+=("$shard")
done

after=()
if ((${#missing[@]} > 0)); then
    list=$(IFS=,; echo "${missing[*]}")
    array=$(sbatch --parsable --array="$list" --output="$out/logs/shard-%a.log" "$here/shard.sh" "$out" "$shards" "$@")
    after=(--dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes)
    echo "job ${array%%;*} routes shards $list of $shards"
fi
merge=$(sbatch --parsable "${after[@]}" --output="$out/logs/merge.log" "$here/merge.sh" "$out" "$shards")
echo "job ${merge%%;*} merges them into $out/merged"
