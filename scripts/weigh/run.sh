#!/usr/bin/env bash
# Runs the FRAME benchmarks and those of the machine, and rewrites the weights of the runtime and of our pallets.
# Run it on an idle machine.
set -euo pipefail
cd "$(dirname "$0")/../.."
source scripts/env.sh

# The benchmarking runtime has a folder of its own, so that it never ends up in the node. The tool has no runtime in it,
# and shares two thirds of its crates with the node.
folder=$CARGO_TARGET_DIR/weights
tool=(--release --locked --workspace --features overdraft-weigh/cli --bin overdraft-weigh)
# `make lint` leaves the tool out, since it brings in much of the SDK that nothing else needs.
scripts/setup.sh lint
SKIP_WASM_BUILD=1 cargo clippy "${tool[@]}" -- -D warnings
SKIP_WASM_BUILD=1 RUSTDOCFLAGS="-D warnings" cargo doc "${tool[@]}" --no-deps
SKIP_WASM_BUILD=1 cargo build "${tool[@]}"
CARGO_TARGET_DIR=$folder/runtime cargo check --release --locked \
    --package overdraft-runtime --features runtime-benchmarks

weigh() {
    "$CARGO_TARGET_DIR/release/overdraft-weigh" --quiet --genesis-builder runtime --pallet '*' --extrinsic '*' \
        --runtime "$folder/runtime/release/wbuild/overdraft-runtime/overdraft_runtime.compact.compressed.wasm" "$@"
}

rm -f "$folder"/pass-*.json
# A host can be quiet for minutes on end, so the passes go on for long enough to meet a slow spell.
end=$((SECONDS + 600))
for ((pass = 1; pass <= 15 || SECONDS < end; pass++)); do
    echo "Pass $pass"
    weigh --steps 5 --repeat 3 --min-duration 0 --disable-proof-recording --json-file "$folder/pass-$pass.json"
done
weigh --json-input "$folder/pooled.json" --passes "$folder"/pass-*.json \
    --template scripts/weigh/runtime.hbs --output runtime/src/weights
# Our own pallets ship their weights, and the runtime uses those.
mkdir -p "$folder/own"
weigh --json-input "$folder/pooled.json" --template scripts/weigh/pallet.hbs --output "$folder/own"
for pallet in beacon overdraft validators; do
    mv "$folder/own/pallet_$pallet.rs" "pallets/$pallet/src/weights/measured.rs"
    rm "runtime/src/weights/pallet_$pallet.rs"
done
# The weights must also hold on a host that gives no huge pages.
MIMALLOC_ALLOW_THP=0 "$BIN/overdraft-benches" machine --weights runtime/src/weights/machine.rs
