#!/usr/bin/env bash
# Builds the command of each release from git history, and prints the folder that holds them under their commits' names.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/env.sh

folder=$CARGO_TARGET_DIR/released-clients

for commit in 3a20c9d 847b7c5; do
    if ! [ -f "$folder/$commit" ]; then
        git cat-file -e "$commit^{commit}" || { echo "This needs the git history. Try: git fetch --unshallow" >&2; exit 1; }
        source=$folder/source-$commit
        mkdir -p "$source"
        git archive "$commit" | tar -x -m -C "$source"
        # The two share their compiled dependencies, and neither needs to be fast.
        (cd "$source" && CARGO_PROFILE_RELEASE_OPT_LEVEL=1 cargo build --release --locked --target-dir "$folder/target" \
            -p offline-client --bin overdraft >&2)
        cp "$folder/target/release/overdraft" "$folder/$commit"
    fi
done
echo "$folder"
