#!/usr/bin/env bash
# Checks that the client's inner crates build for a browser.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/env.sh

# SQLite is compiled to Wasm from C.
CC_wasm32_unknown_unknown=$(command -v clang-22 || command -v clang)
AR_wasm32_unknown_unknown=$(command -v llvm-ar-22 || command -v llvm-ar)
export CC_wasm32_unknown_unknown AR_wasm32_unknown_unknown

# The wallet depends on the others. Selecting it alone leaves out the features that only the command needs.
check=(check --locked --target-dir "$CARGO_TARGET_DIR/browser" --target "$BROWSER_TARGET" --package overdraft-wallet)
if has_target "$BROWSER_TARGET" rustc; then
    cargo "${check[@]}"
else
    RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo "${check[@]}" -Zbuild-std=std,panic_abort
fi
