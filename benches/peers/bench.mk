# The comparison with FFLAS-FFPACK, LinBox and FLINT, for the top Makefile to include. It expects BUILD,
# LIBDIR and the target `lib`.
#
#   make bench                                       every section
#   make bench BENCH_ARGS='apply s=64 --no-peers'    see BENCH_ARGS=--help
#   make bench-programs                              compile only
#   make bench-check                                 only see that it would compile, which is quicker

BENCH_DIR := benches/peers
BENCH_OUT := $(BUILD)/bench

BENCH_COMMON := \
    inputs/quasiseparable \
    $(addprefix harness/, machine options table) \
    $(addprefix baselines/, bruhat ffpack openblas rrr sss) \
    $(addprefix sections/, apply build setup)
BENCH_NATIVE := $(BENCH_COMMON) main inputs/band inputs/sparse harness/plot baselines/flint baselines/linbox \
    $(addprefix baselines/, invariants polynomials ranks sparse textbook) inputs/families inputs/integers \
    $(addprefix sections/, dense extensions formats pieces families invariants large_primes) \
    $(addprefix sections/, arithmetic avx2 exact growth integers polynomials primes series sparse storage \
        thin threads wide_build)
BENCH_AVX2 := $(BENCH_COMMON) main_avx2

BENCH_PROGRAMS := $(BENCH_OUT)/bench $(if $(filter x86_64, $(shell uname -m)), $(BENCH_OUT)/bench-avx2)

# OpenBLAS comes first, so that it serves the peers' BLAS calls whichever BLAS is the system's default.
BENCH_CFLAGS = $(patsubst -I%, -isystem %, $(shell pkg-config --cflags linbox))
BENCH_LIBS = -L$(LIBDIR) -Wl,-rpath,$(abspath $(LIBDIR)) -lqsmat $(shell pkg-config --libs openblas linbox) \
    -lflint -lm4ri -lumfpack

# $(1) is the processor to compile for. Contraction is what turns the peak's a * b + c into one instruction.
bench_compiler = $(CXX) -std=c++17 -O3 -march=$(1) -DPEER_FLAGS='"-O3 -march=$(1)"' -ffp-contract=fast \
    -DNDEBUG -Wall -Wextra -Werror -I$(BENCH_DIR) -Iinclude $(BENCH_CFLAGS)
bench_compile = $(call bench_compiler,$(1)) -MMD -MP -c $< -o $@

.PHONY: bench bench-programs bench-check

bench: bench-programs
	@$(BENCH_OUT)/bench $(BENCH_ARGS)

bench-programs: $(BENCH_PROGRAMS)

bench-check: $(addprefix bench-check/, $(BENCH_NATIVE) main_avx2)

bench-check/%: $(BENCH_DIR)/%.cpp
	@$(call bench_compiler,native) -fsyntax-only $<

$(BENCH_OUT)/bench: $(BENCH_NATIVE:%=$(BENCH_OUT)/native/%.o) | lib
	$(CXX) $^ $(BENCH_LIBS) -o $@

$(BENCH_OUT)/bench-avx2: $(BENCH_AVX2:%=$(BENCH_OUT)/avx2/%.o) | lib
	$(CXX) $^ $(BENCH_LIBS) -o $@

$(BENCH_OUT)/native/%.o: $(BENCH_DIR)/%.cpp
	@mkdir -p $(@D)
	$(call bench_compile,native)

$(BENCH_OUT)/avx2/%.o: $(BENCH_DIR)/%.cpp
	@mkdir -p $(@D)
	$(call bench_compile,haswell)

-include $(wildcard $(BENCH_OUT)/*/*.d $(BENCH_OUT)/*/*/*.d)
