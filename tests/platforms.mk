# Checks with tools that Debian lacks, for the top Makefile to include after tests/peers/peers.mk. The tools come from
# conda-forge through micromamba, unless you name your own.
#
#   make check-macos    type-checks the library for aarch64-apple-darwin; MACOS_CARGO=cargo if yours has the target
#   make test-flint3    the FLINT adapter's tests and example against FLINT 3, which is under FLINT3_PREFIX

CONDA_OUT := $(abspath $(BUILD))/conda
MACOS_CARGO ?= $(CONDA_OUT)/rust/bin/cargo
FLINT3_PREFIX ?= $(CONDA_OUT)/flint

conda_install = micromamba create --quiet --yes --channel conda-forge --prefix

.PHONY: check-macos test-flint3

# Nothing is linked for macOS, so this needs none of Apple's tools.
check-macos: $(filter $(CONDA_OUT)/%, $(MACOS_CARGO))
	PATH="$$(dirname "$$(command -v "$(MACOS_CARGO)")"):$$PATH" \
	    cargo check --locked --target aarch64-apple-darwin --target-dir $(BUILD)/macos

# Without its dependencies, which are a C compiler.
$(CONDA_OUT)/rust/bin/cargo:
	$(conda_install) $(CONDA_OUT)/rust --no-deps \
	    rust=1.96.0 rust-std-x86_64-unknown-linux-gnu=1.96.0 rust-std-aarch64-apple-darwin=1.96.0

test-flint3: $(FLINT3_PREFIX)/include/flint/flint.h | lib
	grep -q 'define __FLINT_VERSION 3' $<
	$(MAKE) $(filter peers-test-flint%, $(PEERS_TEST_RUNS)) peers-example-flint PEERS_OUT=$(BUILD)/peers-flint3 \
	    CPPFLAGS="-isystem $(FLINT3_PREFIX)/include" LDFLAGS="-L$(FLINT3_PREFIX)/lib -Wl,-rpath,$(FLINT3_PREFIX)/lib"

$(CONDA_OUT)/flint/include/flint/flint.h:
	$(conda_install) $(CONDA_OUT)/flint libflint=3
