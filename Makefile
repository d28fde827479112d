# make             the shared and the static library, in target/release
# make test        the Rust tests and the C programs of c_tests/; test-release, on the release build
# make test-asan   those programs under AddressSanitizer; likewise test-valgrind, and test-no-avx under qemu
# make test-aarch64  the property tests and c_tests/main_job.c on an emulated aarch64
# make test-abi    the header and the exports against abi/record.txt; abi-record adds what is new
# make test-peers  the adapters and their examples, against LinBox, FFLAS-FFPACK, FLINT, NTL, GMP and NumPy
# make test-flint3  the FLINT adapter against FLINT 3; check-macos type-checks for macOS. Both need micromamba.
# make bench       the comparison with FFLAS-FFPACK, FLINT and LinBox
# make demo        the README's program, and qsinfo on a small matrix file
# make examples    the programs of examples_c/, in build/examples; test-examples checks them
# make install     into prefix, and uninstall; test-install and test-crate check the packaging
# make wheel       the Python package, in dist; test-python, test-sage and lint-python check it
# make install-gp  the PARI/GP package, and uninstall-gp; test-gp checks it
# make header      include/qsmat.h, after a change in src/ffi; test-header, a part of test, sees that it is current

CARGO ?= cargo
BUILD ?= build
LIBDIR ?= $(abspath $(or $(CARGO_TARGET_DIR),target))/release

.PHONY: lib test test-release generate-header header test-header clean

lib:
	$(CARGO) build --release --locked

test: test-header
	$(CARGO) test --locked

test-release:
	$(CARGO) test --locked --release --test kernels --test c_programs --test properties

# The header as the sources give it.
generate-header:
	@mkdir -p $(BUILD)
	QSMAT_HEADER="$(abspath $(BUILD))/qsmat.h" $(CARGO) check --quiet --locked --features header

header: generate-header
	cp $(BUILD)/qsmat.h include/qsmat.h

test-header: generate-header
	@diff -u include/qsmat.h $(BUILD)/qsmat.h || { echo 'include/qsmat.h is stale: run `make header`' >&2; exit 1; }

clean:
	$(CARGO) clean
	rm -rf $(BUILD)
	rm -f $(WHEEL_DIR)/qsmat-*.whl

include benches/peers/bench.mk
include tests/peers/peers.mk
include c_tests/checks.mk
include tests/aarch64/aarch64.mk
include tests/platforms.mk
include examples_c/examples.mk
include packaging/install.mk
include bindings/python/python.mk
include bindings/gp/gp.mk
