#!/usr/bin/env bash
# Installs what is missing for each of its arguments: build, web, trace, test, lint or bench.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/env.sh

RUST_VERSION=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
NODE_VERSION=20
EXAMPLE=examples/polkadot-js

say() { echo "setup: $*" >&2; }
fail() { say "$*"; exit 1; }
at_least() { [ "$(printf '%s\n' "$1" "$2" | sort -V | head -n 1)" = "$2" ]; }

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    else
        sudo "$@"
    fi
}

packages() {
    if ! command -v apt-get >/dev/null; then
        say "this is not Debian or Ubuntu, so see to it that you have the equivalents of: $*"
        return
    fi
    local missing=() name how="as root"
    for name in "$@"; do
        dpkg-query -W -f '${Status}' "$name" 2>/dev/null | grep -q 'ok installed' || missing+=("$name")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    if [ "$(id -u)" != 0 ]; then
        command -v sudo >/dev/null || fail "there is no sudo here. As root, run: apt-get install ${missing[*]}"
        how="with sudo"
    fi
    say "installing with apt-get, $how: ${missing[*]}"
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Where rustup cannot download, Debian's own compiler can build the target's libraries from source.
wasm_target_from_debian() {
    packages rustc-web cargo-web rust-web-src rust-web-llvm lld-22
    local sysroot crate libraries
    sysroot=$(/usr/bin/rustc --print sysroot)
    crate=$(mktemp -d)
    say "building the wasm32v1-none libraries with Debian's compiler, into $sysroot"
    mkdir "$crate/src"
    printf '[package]\nname = "empty"\nedition = "2021"\n' >"$crate/Cargo.toml"
    echo '#![no_std]' >"$crate/src/lib.rs"
    (cd "$crate" && RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=$crate/target \
        RUSTFLAGS="-Cembed-bitcode=yes -Zforce-unstable-if-unmarked" /usr/bin/cargo build --release \
        --target wasm32v1-none -Zbuild-std=core,alloc -Zbuild-std-features=compiler-builtins-mem)
    libraries=$sysroot/lib/rustlib/wasm32v1-none/lib
    as_root mkdir -p "$libraries"
    as_root cp "$crate"/target/wasm32v1-none/release/deps/lib{core,alloc,compiler_builtins}-*.{rlib,rmeta} "$libraries"
    rm -r "$crate"
    rustup toolchain link "$WASM_FALLBACK" "$sysroot"
}

for_build() {
    command -v rustup >/dev/null || fail "rustup is missing; get it from https://rustup.rs"
    packages build-essential pkg-config protobuf-compiler libprotobuf-dev libssl-dev
    if ! rustc --version >/dev/null 2>&1; then
        say "installing Rust with rustup, as you"
        rustup default stable
    fi
    local found
    found=$(rustc --version | cut -d ' ' -f 2)
    at_least "$found" "$RUST_VERSION" || fail "Rust $found is too old. Run: rustup update (it needs $RUST_VERSION)"
    if has_wasm_target rustc || has_wasm_target rustc "+$WASM_FALLBACK"; then
        return
    fi
    say "installing the wasm32v1-none target with rustup, as you"
    rustup target add wasm32v1-none || wasm_target_from_debian
}

# npm_packages FOLDER WHAT
npm_packages() {
    command -v npm >/dev/null || packages nodejs npm
    if ! at_least "$(node --version | tr -d v)" "$NODE_VERSION"; then
        local package
        package=node-linux-$(node -p process.arch)
        say "this Node.js is older than $NODE_VERSION; installing a newer one with npm, as you, into $NODE_FALLBACK"
        npm install --silent --no-save --prefix "$NODE_FALLBACK" "$package@20"
        ln -sfn "node_modules/$package/bin" "$NODE_FALLBACK/bin"
        hash -r
    fi
    if ! [ "$1/node_modules/.package-lock.json" -nt "$1/package-lock.json" ]; then
        say "installing $2 with npm, as you, into $1"
        (cd "$1" && npm ci --silent --ignore-scripts)
    fi
}

for_trace() { command -v strace >/dev/null || packages strace; }

for_test() {
    for_trace
    [ -n "${CHROMIUM:-}" ] || command -v chromium chromium-browser google-chrome >/dev/null || packages chromium
    [ -n "${FIREFOX:-}" ] || command -v firefox-esr firefox >/dev/null || packages firefox-esr
    npm_packages "$EXAMPLE" polkadot-js
}

for_lint() {
    command -v shellcheck >/dev/null || packages shellcheck
    if ! cargo clippy --version >/dev/null 2>&1 || ! cargo fmt --version >/dev/null 2>&1; then
        say "installing clippy and rustfmt with rustup, as you"
        rustup component add clippy rustfmt
    fi
    local wanted=benches/requirements-lint.txt
    if ! cmp -s "$wanted" "$PYTHON_TOOLS/installed" || ! "$PYTHON_TOOLS/bin/mypy" --version >/dev/null 2>&1; then
        python3 -c 'import ensurepip' 2>/dev/null || packages python3-venv
        say "installing Ruff and mypy with pip, as you, into $PYTHON_TOOLS"
        python3 -m venv --clear "$PYTHON_TOOLS"
        "$PYTHON_TOOLS/bin/pip" install --quiet --disable-pip-version-check --requirement "$wanted"
        cp "$wanted" "$PYTHON_TOOLS/installed"
    fi
}

# Where rustup cannot download the target, Debian's compiler builds its libraries from source.
for_web() {
    npm_packages "$WEB" "the phone wallet's libraries"
    if ! command -v clang-22 >/dev/null && ! { command -v clang && command -v llvm-ar; } >/dev/null; then
        if apt-cache show clang-22 >/dev/null 2>&1; then packages clang-22 llvm-22; else packages clang llvm; fi
    fi
    if has_target "$BROWSER_TARGET" rustc || [ -d "$(/usr/bin/rustc --print sysroot 2>/dev/null)/lib/rustlib/src" ]; then
        return
    fi
    say "installing the $BROWSER_TARGET target with rustup, as you"
    timeout 120 rustup target add "$BROWSER_TARGET" || packages rustc-web cargo-web rust-web-src rust-web-llvm lld-22
}

for need in "$@"; do
    case $need in
        build) for_build ;;
        trace) for_trace ;;
        test) for_test ;;
        lint) for_lint ;;
        web) for_web ;;
        bench) packages time python3 procps ;;
        *) fail "there is nothing called $need to set up" ;;
    esac
done
