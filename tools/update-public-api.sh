#!/usr/bin/env bash
# Adds the public members that PublicAPI.Unshipped.txt lacks, and drops those that are gone. Read the diff: each line is a promise.
set -euo pipefail
project=${1:-src/GlrSensitivity}
api=$project/PublicAPI.Unshipped.txt
log=$(dotnet build "$project" --no-incremental --no-dependencies -p:TreatWarningsAsErrors=false -v q 2>&1 || true)
symbols() { sed -nE "s/.*$1: Symbol '(.*)' is (not )?part of the declared.*/\1/p" <<<"$log"; }
lines=$({ tail -n +2 "$api"; symbols RS0016; } | { grep -vxFf <(symbols RS0017) || true; } | LC_ALL=C sort -u)
printf '#nullable enable\n%s\n' "$lines" >"$api"
