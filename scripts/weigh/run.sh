#!/usr/bin/env bash
# Runs the FRAME benchmarks and those of the machine, and rewrites runtime/src/weights. Run it on an idle machine.
set -euo pipefail
cd "$(dirname "$0")/../.."
source scripts/env.sh

# The tool and the benchmarking runtime each have a folder of their own: their features would otherwise
# rebuild the node, and put a runtime with benchmarks into it.
folder=$CARGO_TARGET_DIR/weights
SKIP_WASM_BUILD=1 cargo build --release --locked --target-dir "$folder/tool" \
    --workspace --features overdraft-weigh/cli --bin overdraft-weigh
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
    --template scripts/weigh/template.hbs --output runtime/src/weights
# The weights must also hold on a host that gives no huge pages.
MIMALLOC_ALLOW_THP=0 "$BIN/overdraft-benches" machine --weights runtime/src/weights/machine.rs
