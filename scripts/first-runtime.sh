#!/usr/bin/env bash
# Builds the runtime of the first release from git history, and prints the path of its Wasm.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/env.sh

COMMIT=3a20c9d
folder=$CARGO_TARGET_DIR/first-release
wasm=$folder/source/target/release/wbuild/overdraft-runtime/overdraft_runtime.compact.compressed.wasm

if ! [ -f "$wasm" ]; then
    git cat-file -e "$COMMIT^{commit}" || { echo "This needs the git history. Try: git fetch --unshallow" >&2; exit 1; }
    mkdir -p "$folder/source"
    git archive "$COMMIT" | tar -x -C "$folder/source"
    (cd "$folder/source" && CARGO_TARGET_DIR=$PWD/target cargo check --release --locked -p overdraft-runtime >&2)
fi
echo "$wasm"
