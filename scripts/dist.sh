#!/usr/bin/env bash
# Packs both programs, the phone wallet, the runtime, completions, service files and the manual into dist/.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/env.sh

name=overdraft-$("$BIN/overdraft" --version | cut -d ' ' -f 2)-$(uname -m)-$(uname -s | tr '[:upper:]' '[:lower:]')
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
root=$stage/$name

mkdir -p "$root"/{bin,runtime,completions,share/overdraft} dist
install -m 755 -s "$BIN/overdraft" "$BIN/overdraft-node" "$root/bin"
cp "$CARGO_TARGET_DIR/release/wbuild/overdraft-runtime/overdraft_runtime.compact.compressed.wasm" "$root/runtime"
"$BIN/overdraft" web --export "$root/share/overdraft/web" >/dev/null
"$BIN/overdraft" completions bash >"$root/completions/overdraft.bash"
"$BIN/overdraft" completions zsh >"$root/completions/_overdraft"
"$BIN/overdraft" completions fish >"$root/completions/overdraft.fish"
cp -r README.md LICENSE docs deploy "$root"
cp node/LICENSE "$root/LICENSE-node"
tar -C "$stage" --owner=0 --group=0 --mode=a+rX -czf "dist/$name.tar.gz" "$name"
(cd dist && sha256sum "$name.tar.gz" >"$name.tar.gz.sha256")
echo "dist/$name.tar.gz"
