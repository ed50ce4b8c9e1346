# shellcheck shell=bash
# Sourced from the project's root by the Makefile and the other scripts.

export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}
# OVERDRAFT_BIN points the demo and the test network at programs that are installed already.
export BIN=${OVERDRAFT_BIN:-$CARGO_TARGET_DIR/release}

# setup.sh provides these two only where the usual ones cannot be had.
export WASM_FALLBACK=overdraft-wasm
export NODE_FALLBACK=$CARGO_TARGET_DIR/nodejs
PATH=$NODE_FALLBACK/bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin

export PYTHON_TOOLS=$CARGO_TARGET_DIR/python
export BROWSER_TARGET=wasm32-unknown-unknown
export WEB=offline-client/web

# has_target TARGET RUSTC…: whether that compiler can build for that target.
has_target() {
    compgen -G "$("${@:2}" --print sysroot 2>/dev/null)/lib/rustlib/$1/lib/libcore-*.rlib" >/dev/null
}

# has_wasm_target RUSTC…: whether that compiler can build the runtime.
has_wasm_target() { has_target wasm32v1-none "$@"; }

if ! has_wasm_target rustc && rustup toolchain list 2>/dev/null | grep -q "^$WASM_FALLBACK"; then
    export WASM_BUILD_TOOLCHAIN=$WASM_FALLBACK
fi
