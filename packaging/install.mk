# Installation and its tests, for the top Makefile to include after examples_c/examples.mk.

# The GNU names, and PREFIX as another spelling of the first.
PREFIX ?= /usr/local
prefix = $(PREFIX)
exec_prefix = $(prefix)
bindir ?= $(exec_prefix)/bin
includedir ?= $(prefix)/include
libdir ?= $(exec_prefix)/lib
datarootdir = $(prefix)/share
docdir = $(datarootdir)/doc/qsmat

OBJCOPY ?= objcopy

installer = DESTDIR="$(DESTDIR)" prefix="$(prefix)" bindir="$(bindir)" includedir="$(includedir)" \
    libdir="$(libdir)" docdir="$(docdir)" archive="$(LIBDIR)/libqsmat.a" AR="$(AR)" OBJCOPY="$(OBJCOPY)" \
    CC="$(CC)" CFLAGS="$(EXAMPLE_FLAGS)" LDFLAGS="$(LDFLAGS)" packaging/install.sh

.PHONY: install uninstall test-install test-crate notices test-notices

# Cargo runs only if nothing is built yet, or if `lib` is a goal too: under sudo it is rarely on the path.
library_to_install := $(if $(shell test -f "$(LIBDIR)/libqsmat.a" && echo built), $(filter lib, $(MAKECMDGOALS)), lib)

install: $(library_to_install)
	@$(installer) install

uninstall:
	@$(installer) uninstall

# NOTICES is kept in the checkout, since installing must not need Cargo.
notices:
	CARGO="$(CARGO)" $(PYTHON) packaging/notices.py >NOTICES

test-notices:
	@CARGO="$(CARGO)" $(PYTHON) packaging/notices.py | diff -u NOTICES - || { echo 'NOTICES is stale: run `make notices`' >&2; exit 1; }

test-install: lib test-notices
	CC="$(CC)" tests/install/install.sh "$(LIBDIR)"

test-crate:
	CARGO="$(CARGO)" tests/install/crate.sh "$(abspath $(BUILD))/crate"
