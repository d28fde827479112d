# The adapters' tests and examples, against the real LinBox, FFLAS-FFPACK, FLINT, NTL, GMP, M4RI and NumPy,
# for the top Makefile to include. It expects BUILD, LIBDIR and the target `lib`.
#
#   make -j2 test-peers          everything
#   make peers-test-ntl          one test of tests/peers
#   make peers-example-ntl       one example of examples_c/hosts, against its expected output

PYTHON ?= python3

PEERS_DIR := tests/peers
PEERS_OUT := $(BUILD)/peers

# The slowest to compile come first, so that parallel jobs end together.
PEERS_TESTS := linbox_methods linbox_box linbox_operands linbox_rings fflas ffpack_bruhat ntl ntl_rings cpp gmpxx \
    flint_exact flint_polynomials flint_nmod flint_fq flint_fmpz_mod flint_fq_nmod flint_dense \
    flint_invariants gmp m4ri
PEERS_EXAMPLES := linbox fflas ntl cpp flint gmp

peers_cflags = $(patsubst -I%, -isystem %, $(shell pkg-config --cflags $(1)))
peers_libs = $(shell pkg-config --libs $(1))

PEERS_FLAGS = -Wall -Wextra -pedantic -Wshadow -Werror -MMD -MP -Iinclude $(HOST_FLAGS)
PEERS_CC = $(CC) -std=c99 $(PEERS_FLAGS) $(CPPFLAGS) $(CFLAGS)
PEERS_CXX = $(CXX) -std=c++11 $(PEERS_FLAGS) $(CPPFLAGS) $(CXXFLAGS)
PEERS_LIBS = $(LDFLAGS) -L$(LIBDIR) -Wl,-rpath,$(abspath $(LIBDIR)) -lqsmat $(HOST_LIBS)

# A program gets the flags of its own host and no others. $(1) are patterns for its name.
peers_named = $(foreach kind, tests examples, $(addprefix $(PEERS_OUT)/$(kind)/, $(1)))

# Givaro's 128-bit products are wrong under a strict -std, where __uint128_t is no integral type.
$(call peers_named, linbox linbox_%): HOST_FLAGS = -std=gnu++11 $(call peers_cflags, linbox)
$(call peers_named, headers_cpp.o): HOST_FLAGS = $(call peers_cflags, linbox)
$(call peers_named, linbox linbox_%): HOST_LIBS = $(call peers_libs, linbox)
$(call peers_named, fflas ffpack_%): HOST_FLAGS = $(call peers_cflags, fflas-ffpack)
$(call peers_named, fflas ffpack_%): HOST_LIBS = $(call peers_libs, fflas-ffpack)
$(call peers_named, ntl ntl_%): HOST_LIBS = -lntl -lgmp -pthread
$(call peers_named, flint flint_%): HOST_LIBS = -lflint -lgmp
$(call peers_named, gmp): HOST_LIBS = -lgmp
$(call peers_named, m4ri): HOST_LIBS = -lm4ri
$(call peers_named, gmpxx): HOST_LIBS = -lgmpxx -lgmp

PEERS_TEST_RUNS := $(PEERS_TESTS:%=peers-test-%)
PEERS_EXAMPLE_RUNS := $(PEERS_EXAMPLES:%=peers-example-%)

.PHONY: test-peers peers-headers peers-example-python peers-m4ri-kernels $(PEERS_TEST_RUNS) $(PEERS_EXAMPLE_RUNS)

test-peers: $(PEERS_TEST_RUNS) $(PEERS_EXAMPLE_RUNS) peers-headers peers-example-python peers-m4ri-kernels

$(PEERS_TEST_RUNS): peers-test-%: $(PEERS_OUT)/tests/%
	$<

$(PEERS_EXAMPLE_RUNS): peers-example-%: $(PEERS_OUT)/examples/%
	$< > $<.txt
	diff $(PEERS_DIR)/expected/$*.txt $<.txt

# Each kernel has its own code for GF(2).
peers-m4ri-kernels: $(PEERS_OUT)/tests/m4ri
	QSMAT_KERNEL=portable $<
	QSMAT_KERNEL=avx2 $<

peers-example-python: | lib
	@mkdir -p $(PEERS_OUT)/examples
	$(PYTHON) examples_c/hosts/python.py $(LIBDIR)/libqsmat.so > $(PEERS_OUT)/examples/python.txt
	diff $(PEERS_DIR)/expected/python.txt $(PEERS_OUT)/examples/python.txt

peers-headers: $(PEERS_OUT)/tests/headers_c.o $(PEERS_OUT)/tests/headers_cpp.o

$(PEERS_OUT)/tests/headers_c.o: $(PEERS_DIR)/headers.c
	@mkdir -p $(@D)
	$(PEERS_CC) -c $< -o $@

$(PEERS_OUT)/tests/headers_cpp.o: $(PEERS_DIR)/headers.cpp
	@mkdir -p $(@D)
	$(PEERS_CXX) -c $< -o $@

# Programs in $(PEERS_OUT)/$(1), from the sources in $(2).
define peers_programs
$(PEERS_OUT)/$(1)/%: $(2)/%.c | lib
	@mkdir -p $$(@D)
	$$(PEERS_CC) $$< $$(PEERS_LIBS) -o $$@

$(PEERS_OUT)/$(1)/%: $(2)/%.cpp | lib
	@mkdir -p $$(@D)
	$$(PEERS_CXX) $$< $$(PEERS_LIBS) -o $$@
endef

$(eval $(call peers_programs,tests,$(PEERS_DIR)))
$(eval $(call peers_programs,examples,examples_c/hosts))

-include $(wildcard $(PEERS_OUT)/*/*.d)
