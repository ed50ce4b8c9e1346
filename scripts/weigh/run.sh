#!/usr/bin/env bash
# Runs the FRAME benchmarks and rewrites runtime/src/weights. Run it on an idle machine.
set -euo pipefail
cd "$(dirname "$0")/../.."
source scripts/env.sh

# The tool and the benchmarking runtime each have a folder of their own: their features would otherwise
# rebuild the node, and put a runtime with benchmarks into it.
folder=$CARGO_TARGET_DIR/weights
SKIP_WASM_BUILD=1 cargo build --release --locked --target-dir "$folder/tool" \
    --workspace --features overdraft-weigh/cli --bin overdraft-weigh
CARGO_TARGET_DIR=$folder/runtime cargo check --release --locked -p overdraft-runtime --features runtime-benchmarks

"$folder/tool/release/overdraft-weigh" \
    --runtime "$folder/runtime/release/wbuild/overdraft-runtime/overdraft_runtime.compact.compressed.wasm" \
    --genesis-builder runtime --pallet '*' --extrinsic '*' --steps 20 --repeat 20 --min-duration 1 --quiet \
    --template scripts/weigh/template.hbs --output runtime/src/weights
