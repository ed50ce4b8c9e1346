#!/usr/bin/env bash
# Builds the phone wallet into the folder `web` beside the programs. With `lint`, checks all of it instead.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/env.sh

bindgen=(--quiet --locked --manifest-path "$WEB/bindgen/Cargo.toml" --target-dir "$CARGO_TARGET_DIR/browser/bindgen")

# The screens' types come from the module, so checking them takes a build too.
scripts/browser-cargo.sh build
module=$CARGO_TARGET_DIR/browser/$BROWSER_TARGET/web/overdraft_web.wasm
if ! [ "$WEB/generated/overdraft_web.js" -nt "$module" ]; then
    cargo run "${bindgen[@]}" -- "$module" "$WEB/generated"
fi

if [ "${1:-}" = lint ]; then
    scripts/browser-cargo.sh clippy -- -D warnings
    cargo clippy "${bindgen[@]}" -- -D warnings
    cd "$WEB" && npm run lint
else
    cd "$WEB" && npm run --silent build -- "$CARGO_TARGET_DIR/release/web"
fi
