PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
# Notebook kernels must find this environment first. One thread each: the jobs run side by side.
export PATH := $(CURDIR)/$(BIN):$(PATH)
export OPENBLAS_NUM_THREADS ?= 1

.PHONY: book lite test test-core lint lab refresh bench lock

# Sphinx repeats a warning only when it rereads the page, so a failed build forgets what it read.
book: $(READY)
	test ! -d _build/html/lite || rm -rf _build/html
	$(BIN)/jupyter-book build . -W -n --keep-going || { rm -rf _build/.doctrees; exit 1; }

# Made in a copy, so that a failure leaves the plain site whole.
lite: book
	$(BIN)/python -m eumetric.book.lite _build/html _build/lite $(if $(PYODIDE),--pyodide "$(PYODIDE)")
	rm -rf _build/html && mv _build/lite _build/html
	@echo "To try it: python3 -m http.server --bind 127.0.0.1 --directory _build/html"

# Files go in order, so that the long ones in tests/book start early and the notebooks fill the end.
test: lint book
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder \
	  --nbval --nbval-current-env -m "$(MARKS)" tests chapters

test-core: MARKS = not (libreoffice or hub or pyodide)
test-core: test

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lab: $(READY)
	$(BIN)/jupyter lab chapters/index.ipynb --notebook-dir .

refresh: $(READY)
	$(BIN)/python -m eumetric.book.refresh $(NOTEBOOKS)
	$(BIN)/python -m eumetric.book.pages

bench: $(READY)
	$(BIN)/python -m benchmarks $(if $(YIELDS),--yields "$(YIELDS)") $(if $(CRISP),--crisp "$(CRISP)") $(ONLY)

# Installs afresh, so that the lock holds the newest versions that the bounds allow and no others.
lock:
	$(PYTHON) -m venv --clear _build/lock
	_build/lock/bin/python -m pip install --quiet -r requirements.txt
	echo "# The versions that the Pages build installs. Renew them with: make lock" > _build/lock/pins
	_build/lock/bin/python -m pip freeze --exclude-editable >> _build/lock/pins
	mv _build/lock/pins .github/constraints.txt
	rm -rf _build/lock

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Eumetric needs Python 3.11 or later")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@
