# The C examples and qsinfo, for the top Makefile to include. It expects BUILD, LIBDIR and the target `lib`.

CFLAGS ?= -O2

EXAMPLES := quickstart band solve sparse_file qsinfo band_inverse spanning_trees resistors torus_knot homology
EXAMPLES_OUT := $(BUILD)/examples
# The tests have copies of their own, so that a new compiler's warning stops them but never a user.
EXAMPLES_TESTED := $(BUILD)/examples-tested

EXAMPLE_FLAGS = -std=c99 -Wall -Wextra -pedantic -Iinclude $(CPPFLAGS) $(CFLAGS)
EXAMPLE_HEADERS := include/qsmat.h examples_c/example.h
QSINFO_SOURCES := include/qsmat.h $(wildcard tools/qsinfo/*.[ch])

compile_example = $(CC) $(EXAMPLE_FLAGS) $(filter %.c, $^) $(LDFLAGS) \
    -L"$(LIBDIR)" -Wl,-rpath,"$$(cd "$(LIBDIR)" && pwd)" -lqsmat -o $@

.PHONY: demo examples test-examples

demo: $(EXAMPLES_OUT)/quickstart $(EXAMPLES_OUT)/qsinfo
	$(EXAMPLES_OUT)/quickstart
	$(EXAMPLES_OUT)/qsinfo examples_c/data/demo.txt -p 131071 --svg $(EXAMPLES_OUT)/demo.svg

examples: $(EXAMPLES:%=$(EXAMPLES_OUT)/%)

test-examples: $(addprefix $(EXAMPLES_TESTED)/, $(EXAMPLES) qsinfo-faulty)
	examples_c/tests/examples.sh $(EXAMPLES_TESTED)
	tools/tests/qsinfo.sh $(EXAMPLES_TESTED)

$(EXAMPLES_OUT)/%: examples_c/%.c $(EXAMPLE_HEADERS) | lib
	@mkdir -p $(@D)
	$(compile_example)

$(EXAMPLES_TESTED)/%: examples_c/%.c $(EXAMPLE_HEADERS) | lib
	@mkdir -p $(@D)
	$(compile_example) -Werror

$(EXAMPLES_OUT)/qsinfo: $(QSINFO_SOURCES) | lib
	@mkdir -p $(@D)
	$(compile_example)

$(EXAMPLES_TESTED)/qsinfo: $(QSINFO_SOURCES) | lib
	@mkdir -p $(@D)
	$(compile_example) -Werror

$(EXAMPLES_TESTED)/qsinfo-faulty: tools/tests/faulty_apply.c $(QSINFO_SOURCES) | lib
	@mkdir -p $(@D)
	$(compile_example) -Werror -Wl,--wrap=qs_apply
