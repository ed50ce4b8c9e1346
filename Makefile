# Each target first installs what it lacks, and says what that is.

SHELL := bash
.SHELLFLAGS := -eu -o pipefail -c
.PHONY: demo test lint build testnet bench test-long test-bad-day test-upgrade weights dist

# One profile and one selection throughout: any other would compile most of the SDK again.
CARGO_FLAGS := --release --locked --workspace
ENV := source scripts/env.sh &&
EXAMPLE := examples/polkadot-js
WEB := offline-client/web

demo: build
	@scripts/demo.sh

build:
	@scripts/setup.sh build web
	$(ENV) cargo build $(CARGO_FLAGS)
	scripts/web.sh

test: build
	@scripts/setup.sh test
	$(ENV) cargo test $(CARGO_FLAGS)
	$(ENV) cd $(EXAMPLE) && npm test
	$(ENV) cd $(WEB) && npm test
	scripts/demo.sh

# The weighing tool's dependencies do not compile with try-runtime, so it has a pass of its own. So has the client:
# `cargo install` builds it without the features that the other crates turn on.
lint:
	@scripts/setup.sh build web test lint
	cargo fmt --all --check
	cargo fmt --manifest-path $(WEB)/bindgen/Cargo.toml --check
	$(ENV) SKIP_WASM_BUILD=1 cargo clippy $(CARGO_FLAGS) --all-targets \
		--features overdraft-runtime/runtime-benchmarks,overdraft-runtime/try-runtime -- -D warnings
	$(ENV) SKIP_WASM_BUILD=1 cargo clippy $(CARGO_FLAGS) --features overdraft-weigh/cli -- -D warnings
	$(ENV) cargo check --release --locked -p offline-client
	$(ENV) SKIP_WASM_BUILD=1 RUSTDOCFLAGS="-D warnings" cargo doc $(CARGO_FLAGS) --features overdraft-weigh/cli --no-deps
	scripts/web.sh lint
	$(ENV) cd $(EXAMPLE) && npm run lint
	$(ENV) "$$PYTHON_TOOLS/bin/ruff" check --no-cache benches
	$(ENV) "$$PYTHON_TOOLS/bin/mypy" --strict --cache-dir /dev/null benches/confidence.py
	shellcheck --external-sources .ci/run scripts/*.sh scripts/weigh/*.sh

# Four validators on loopback, until Ctrl-C.
testnet: build
	@scripts/testnet.sh

# BENCH takes the names of parts and their options: see `make bench BENCH=--help`.
bench: build
	@scripts/setup.sh test bench
	$(ENV) "$$BIN/overdraft-benches" $(BENCH)

# The state-machine test for a million steps, and the promise for a million schedules.
test-long: build
	$(ENV) cargo test $(CARGO_FLAGS) --test pallet --test promise -- --ignored --nocapture

# Fifty wallets trade for half an hour while validators and wallets fail. SEED picks another day.
test-bad-day: build
	$(ENV) cargo test $(CARGO_FLAGS) --test live bad_day::a_whole_one -- --ignored --nocapture

# Upgrades a chain from the first release's runtime, which it builds from git history.
test-upgrade: build
	$(ENV) FIRST_RUNTIME=$$(scripts/first-runtime.sh) cargo test $(CARGO_FLAGS) --test live first_release -- --ignored

weights: build
	scripts/weigh/run.sh

dist: build
	@scripts/dist.sh
