# Each target first installs what it lacks, and says what that is.

SHELL := bash
.SHELLFLAGS := -eu -o pipefail -c
.PHONY: demo programs web build test test-wallet lint testnet bench test-long test-mutants test-bad-day test-upgrade weights dist

# One profile and one selection throughout: any other would compile most of the SDK again.
CARGO_FLAGS := --release --locked --workspace
ALL_FEATURES := --features overdraft-runtime/runtime-benchmarks,overdraft-runtime/try-runtime
QUICKLY := --config .cargo/quickly.toml
# The live tests mostly wait for blocks.
LIVE_THREADS := 4
ENV := source scripts/env.sh &&
EXAMPLE := examples/polkadot-js
WEB := offline-client/web

demo: programs
	@scripts/demo.sh

# The node and the command.
programs:
	@scripts/setup.sh build
	$(ENV) cargo build $(CARGO_FLAGS) --bin overdraft-node --bin overdraft

# The phone wallet.
web:
	@scripts/setup.sh build web
	scripts/web.sh

build: programs web
	$(ENV) cargo build $(CARGO_FLAGS)

test: programs web
	@scripts/setup.sh test
	$(ENV) cargo test $(CARGO_FLAGS)
	$(ENV) cargo test $(CARGO_FLAGS) --test live -- --test-threads $(LIVE_THREADS)
	$(ENV) cd $(EXAMPLE) && npm test
	$(ENV) cd $(WEB) && npm test
	scripts/demo.sh

# The tests of the wallet and the command that need no node. TEST picks those with that in their names.
# Some of them start the command, which `cargo test` alone would not build again.
test-wallet:
	@scripts/setup.sh build trace
	$(ENV) cargo build $(CARGO_FLAGS) $(QUICKLY) --bin overdraft
	$(ENV) cargo test $(CARGO_FLAGS) $(QUICKLY) --test online --test wallet --test client -- $(TEST)

# Clippy and rustdoc have the same features, so they share one check of the SDK. The client has a pass of its own,
# with the released command: `cargo install` builds it without the features that the other crates turn on.
# `make weights` lints the weighing tool.
lint:
	@scripts/setup.sh build web test lint
	cargo fmt --all --check
	cargo fmt --manifest-path $(WEB)/bindgen/Cargo.toml --check
	$(ENV) SKIP_WASM_BUILD=1 cargo clippy $(CARGO_FLAGS) $(ALL_FEATURES) --all-targets --test live -- -D warnings
	$(ENV) SKIP_WASM_BUILD=1 RUSTDOCFLAGS="-D warnings" cargo doc $(CARGO_FLAGS) $(ALL_FEATURES) --no-deps
	scripts/released-command.sh
	scripts/web.sh lint
	$(ENV) cd $(EXAMPLE) && npm run lint
	$(ENV) "$$PYTHON_TOOLS/bin/ruff" check --no-cache benches
	$(ENV) "$$PYTHON_TOOLS/bin/mypy" --strict --cache-dir /dev/null benches/confidence.py
	scripts/mutants.sh check
	shellcheck --external-sources .ci/run scripts/*.sh scripts/weigh/*.sh

# Four validators on loopback, until Ctrl-C.
testnet: programs
	@scripts/testnet.sh

# BENCH takes the names of parts and their options: see `make bench BENCH=--help`.
bench: build
	@scripts/setup.sh test bench
	$(ENV) "$$BIN/overdraft-benches" $(BENCH)

# The pallet for a million steps, and the promises for a million schedules, 400 markets, and an hour of lives or MINUTES from SEED.
test-long:
	@scripts/setup.sh build
	$(ENV) cargo test $(CARGO_FLAGS) --test pallet --test promise -- --ignored --nocapture

# Shows that the test of a shop's life finds each fault in tests/mutants by itself.
test-mutants:
	@scripts/setup.sh build
	scripts/mutants.sh

# Fifty wallets trade for half an hour while validators and wallets fail. SEED picks another day.
test-bad-day: programs
	$(ENV) cargo test $(CARGO_FLAGS) --test live bad_day::a_whole_one -- --ignored --nocapture

# Upgrades a chain from the first release's runtime, and trades with each release's command. It builds those from git history.
test-upgrade: programs
	$(ENV) RELEASED_CLIENTS=$$(scripts/released-clients.sh) cargo test $(CARGO_FLAGS) --test live released_clients:: -- --ignored
	$(ENV) FIRST_RUNTIME=$$(scripts/first-runtime.sh) cargo test $(CARGO_FLAGS) --test live first_release:: -- --ignored

weights: build
	scripts/weigh/run.sh

dist: build
	@scripts/dist.sh
