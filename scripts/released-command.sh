#!/usr/bin/env bash
# Type-checks the last release's command, which it takes from git history, against today's library.
# With `build`, it builds that command instead, as `released` beside the other programs.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/env.sh

COMMIT=847b7c5
# Cargo takes any folder in here for a program of the client's, so this one gets the same dependencies.
folder=offline-client/src/bin/released

git cat-file -e "$COMMIT^{commit}" || { echo "This needs the git history. Try: git fetch --unshallow" >&2; exit 1; }
trap 'rm -rf "$folder"' EXIT
mkdir -p "$folder"
git archive "$COMMIT:offline-client/src/bin/overdraft" | tar -x -m -C "$folder"
sed -i.bak '1i\
#![allow(deprecated)]
' "$folder/main.rs"

if [ "${1:-}" = build ]; then
    cargo build --release --locked --workspace --bin released
else
    cargo check --locked -p offline-client --bins
fi
