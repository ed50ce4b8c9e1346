#!/usr/bin/env bash
# browser-cargo.sh SUBCOMMAND [ARGUMENT…]: runs cargo on the phone wallet's Wasm module.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/env.sh

# SQLite is compiled to Wasm from C.
CC_wasm32_unknown_unknown=$(command -v clang-22 || command -v clang)
AR_wasm32_unknown_unknown=$(command -v llvm-ar-22 || command -v llvm-ar)
export CC_wasm32_unknown_unknown AR_wasm32_unknown_unknown
# The wallet uses none of these parts of it.
SQLITE_WASM_RS_FLAGS=$(printf -- '-USQLITE_ENABLE_%s ' FTS5 RTREE DBSTAT_VTAB SESSION PREUPDATE_HOOK MATH_FUNCTIONS)
export SQLITE_WASM_RS_FLAGS

# Selecting the module alone leaves out the features that only the command needs.
cargo=(cargo "$1")
if ! has_target "$BROWSER_TARGET" rustc; then
    export RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 PATH=/usr/bin:$PATH
    cargo=(/usr/bin/cargo "$1" "-Zbuild-std=std,panic_abort")
fi
"${cargo[@]}" --locked --profile web --target-dir "$CARGO_TARGET_DIR/browser" --target "$BROWSER_TARGET" \
    --package overdraft-web "${@:2}"
