# Installation and its tests, for the top Makefile to include after examples_c/examples.mk.

PREFIX ?= /usr/local
bindir ?= $(PREFIX)/bin
includedir ?= $(PREFIX)/include
libdir ?= $(PREFIX)/lib

installer = DESTDIR="$(DESTDIR)" prefix="$(PREFIX)" bindir="$(bindir)" includedir="$(includedir)" \
    libdir="$(libdir)" archive="$(LIBDIR)/libqsmat.a" \
    CC="$(CC)" CFLAGS="$(EXAMPLE_FLAGS)" LDFLAGS="$(LDFLAGS)" packaging/install.sh

.PHONY: install uninstall test-install test-crate

# Cargo runs only if nothing is built yet, or if `lib` is a goal too: under sudo it is rarely on the path.
install: $(if $(shell test -f "$(LIBDIR)/libqsmat.a" && echo built), $(filter lib, $(MAKECMDGOALS)), lib)
	@$(installer) install

uninstall:
	@$(installer) uninstall

test-install: lib
	CC="$(CC)" tests/install/install.sh "$(LIBDIR)"

test-crate:
	CARGO="$(CARGO)" tests/install/crate.sh "$(abspath $(BUILD))/crate"
