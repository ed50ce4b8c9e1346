#!/usr/bin/env bash
# Runs the FRAME benchmarks and those of the machine, and rewrites the weights of the runtime and of our pallets.
# Run it on an idle machine.
set -euo pipefail
cd "$(dirname "$0")/../.."
source scripts/env.sh

# The tool and the benchmarking runtime each have a folder of their own: their features would otherwise
# rebuild the node, and put a runtime with benchmarks into it.
folder=$CARGO_TARGET_DIR/weights
tool=(--release --locked --target-dir "$folder/tool" --workspace --features overdraft-weigh/cli --bin overdraft-weigh)
# `make lint` leaves the tool out, since it brings in much of the SDK that nothing else needs.
scripts/setup.sh lint
SKIP_WASM_BUILD=1 cargo clippy "${tool[@]}" -- -D warnings
SKIP_WASM_BUILD=1 RUSTDOCFLAGS="-D warnings" cargo doc "${tool[@]}" --no-deps
SKIP_WASM_BUILD=1 cargo build "${tool[@]}"
CARGO_TARGET_DIR=$folder/runtime cargo check --release --locked \
    --workspace --lib --features overdraft-runtime/runtime-benchmarks

weigh() {
    "$folder/tool/release/overdraft-weigh" --quiet --genesis-builder runtime --pallet '*' --extrinsic '*' \
        --runtime "$folder/runtime/release/wbuild/overdraft-runtime/overdraft_runtime.compact.compressed.wasm" "$@"
}

rm -f "$folder"/pass-*.json
for pass in {1..15}; do
    echo "Pass $pass of 15"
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
