# Each target first installs what it lacks, and says what that is.

SHELL := bash
.SHELLFLAGS := -eu -o pipefail -c
.PHONY: demo test lint build testnet bench test-long weights dist

# One profile and one selection throughout: any other would compile most of the SDK again.
CARGO_FLAGS := --release --locked --workspace
ENV := source scripts/env.sh &&
EXAMPLE := examples/polkadot-js

demo: build
	@scripts/demo.sh

build:
	@scripts/setup.sh build
	$(ENV) cargo build $(CARGO_FLAGS)

test: build
	@scripts/setup.sh test
	$(ENV) cargo test $(CARGO_FLAGS)
	$(ENV) cd $(EXAMPLE) && npm test
	scripts/demo.sh

# The weighing tool's dependencies do not compile with try-runtime, so it has a pass of its own.
lint:
	@scripts/setup.sh build test lint browser
	cargo fmt --all --check
	$(ENV) SKIP_WASM_BUILD=1 cargo clippy $(CARGO_FLAGS) --all-targets \
		--features overdraft-runtime/runtime-benchmarks,overdraft-runtime/try-runtime -- -D warnings
	$(ENV) SKIP_WASM_BUILD=1 cargo clippy $(CARGO_FLAGS) --features overdraft-weigh/cli -- -D warnings
	$(ENV) SKIP_WASM_BUILD=1 RUSTDOCFLAGS="-D warnings" cargo doc $(CARGO_FLAGS) --features overdraft-weigh/cli --no-deps
	scripts/check-browser.sh
	$(ENV) cd $(EXAMPLE) && npm run lint
	shellcheck --external-sources .ci/run scripts/*.sh scripts/weigh/*.sh

# Four validators on loopback, until Ctrl-C.
testnet: build
	@scripts/testnet.sh

# BENCH takes the names of parts and their options: see `make bench BENCH=--help`.
bench: build
	@scripts/setup.sh bench
	$(ENV) "$$BIN/overdraft-benches" $(BENCH)

# The state-machine test for a million steps, and the promise for a million schedules.
test-long: build
	$(ENV) cargo test $(CARGO_FLAGS) --test pallet --test promise -- --ignored --nocapture

weights:
	@scripts/setup.sh build
	scripts/weigh/run.sh

dist: build
	@scripts/dist.sh
