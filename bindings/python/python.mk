# The Python package, for the top Makefile to include. It expects BUILD and PYTHON.
#
#   make wheel           dist/qsmat-*.whl, with the library inside
#   make lint-python     ruff and mypy
#   make test-python     the wheel against NumPy, SciPy, SymPy, python-flint and galois, and each way to install
#   make test-sage       the wheel against Sage, which takes 1.6 GB
#   make bench-python    the whole call from each host's matrix, against Sage and python-flint
#
# The tests install what they need from PyPI, into these two virtual environments.

PYTHON_VENV ?= $(BUILD)/python
SAGE_VENV ?= $(BUILD)/sage
WHEEL_DIR ?= dist

PACKAGE_DIR := bindings/python
OLDEST_HOSTS := $(BUILD)/python-oldest

# $(1) is a virtual environment.
install_wheel = $(1)/bin/pip install --quiet --force-reinstall --no-deps $(WHEEL_DIR)/qsmat-*.whl
pytest = $(1)/bin/pytest --quiet -p no:cacheprovider

.PHONY: wheel lint-python test-python test-python-hosts test-python-install test-sage bench-python

wheel:
	rm -f $(WHEEL_DIR)/qsmat-*.whl
	CARGO="$(CARGO)" $(PYTHON) -m pip wheel --quiet --no-deps --wheel-dir $(WHEEL_DIR) .
	@ls $(WHEEL_DIR)/qsmat-*.whl

lint-python: $(PYTHON_VENV)/installed
	$(PYTHON_VENV)/bin/ruff check $(PACKAGE_DIR)
	$(PYTHON_VENV)/bin/ruff format --check $(PACKAGE_DIR)
	cd $(PACKAGE_DIR) && $(abspath $(PYTHON_VENV))/bin/mypy qsmat build_hook.py bench.py bench_cluster.py

test-python: test-python-hosts test-python-install

test-python-hosts: wheel $(PYTHON_VENV)/installed $(OLDEST_HOSTS)/installed
	$(call install_wheel,$(PYTHON_VENV))
	$(call pytest,$(PYTHON_VENV)) $(PACKAGE_DIR)/tests --ignore $(PACKAGE_DIR)/tests/test_sage.py
	PYTHONPATH=$(OLDEST_HOSTS) $(call pytest,$(PYTHON_VENV)) $(PACKAGE_DIR)/tests/test_host_versions.py

test-python-install: wheel $(PYTHON_VENV)/installed
	CARGO="$(CARGO)" $(PACKAGE_DIR)/tests/install.sh $(abspath $(PYTHON_VENV))/bin/python $(WHEEL_DIR)/qsmat-*.whl

test-sage: wheel $(SAGE_VENV)/installed
	$(call install_wheel,$(SAGE_VENV))
	$(call pytest,$(SAGE_VENV)) $(PACKAGE_DIR)/tests/test_sage.py

bench-python: wheel $(SAGE_VENV)/installed
	$(call install_wheel,$(SAGE_VENV))
	$(SAGE_VENV)/bin/python -I $(PACKAGE_DIR)/bench.py

$(PYTHON_VENV)/installed: $(PACKAGE_DIR)/tests/requirements.txt
$(SAGE_VENV)/installed: $(PACKAGE_DIR)/tests/requirements-sage.txt
$(PYTHON_VENV)/installed $(SAGE_VENV)/installed:
	test -x $(@D)/bin/pip || $(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install --quiet --no-compile --requirement $^
	touch $@

$(OLDEST_HOSTS)/installed: $(PACKAGE_DIR)/tests/requirements-oldest.txt | $(PYTHON_VENV)/installed
	$(PYTHON_VENV)/bin/pip install --quiet --no-compile --no-deps --upgrade --target $(@D) --requirement $<
	touch $@
