#!/usr/bin/env bash
# mutants.sh [PATCH…]: applies each patch in tests/mutants in turn, and expects a shop's life to break the guarantee.
# With `check`, it only makes sure that they all still apply. Build nothing else meanwhile: the source is changed in place.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/env.sh

if [ "${1:-}" = check ]; then
    for patch in tests/mutants/*.patch; do git apply --check "$patch"; done
    exit
fi
[ $# -gt 0 ] || set -- tests/mutants/*.patch

applied=
log=$(mktemp)
restore() {
    [ -z "$applied" ] || git apply --reverse "$applied"
    applied=
}
trap 'restore; rm "$log"' EXIT

survivors=0
for patch in "$@"; do
    git apply "$patch"
    applied=$patch
    MINUTES=${MINUTES:-10} cargo test --release --locked --workspace --config .cargo/quickly.toml --test promise \
        -- --ignored --nocapture for_an_hour >"$log" 2>&1 || true
    restore
    # Any other failure, such as one to compile, proves nothing.
    if loss=$(grep -m 1 -o 'the shop has .* that it was guaranteed' "$log"); then
        echo "$patch: $(grep -m 1 -o 'the life of seed [0-9]* failed' "$log"): $loss"
    else
        echo "$patch: not found"
        tail -n 40 "$log"
        survivors=$((survivors + 1))
    fi
done
[ "$survivors" = 0 ]
