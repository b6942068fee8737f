# The first of these that the project supports.
PYTHON ?= $(firstword $(foreach v,3 3.13 3.12 3.11 3.14,$(shell python$(v) -c \
	'import sys; sys.version_info >= (3, 11) and print("python$(v)")' 2>/dev/null)) python3)
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.installed
PAPER ?= smoothing_newton
TABLE ?= $(if $(filter penalty,$(PAPER)),5.1,1)
# Keys of `socbench reproduce` pass through: make reproduce-table ADD=mine.m solver.mine.step=0.1,0.2
KEYS = $(filter solver.% problem.% add repeats time_limit engine readings workers force,$(.VARIABLES))
unexport ADD $(KEYS)
quoted = '$(subst ','\'',$(1))'
OPTIONS = $(if $(filter-out 0 false,$(QUICK)),quick=true) $(if $(OUT),$(call quoted,out=$(OUT))) \
	$(if $(value ADD),$(call quoted,add=$(value ADD))) \
	$(foreach key,$(KEYS),$(if $(filter command,$(origin $(key))),$(call quoted,$(key)=$(value $(key)))))

KERNELS := $(shell grep -rlE '^(from|import) cython' socbench --include='*.py')

.PHONY: build reproduce-table reproduce test test-checked cross lint bench compare reference wheel-check oldest

reproduce-table: $(READY)
	$(BIN)/socbench reproduce paper=$(PAPER) table=$(TABLE) $(OPTIONS)

build: $(READY)

reproduce: $(READY)
	$(BIN)/socbench reproduce paper=all table=all $(OPTIONS)

test: $(READY)
	$(BIN)/pytest -q -n 2

# The tests of the kernels, with every index checked. A C function can only report the IndexError.
test-checked: $(READY)
	$(BIN)/python hatch_build.py checked
	SOCBENCH_CORE=checked $(BIN)/pytest -q -n 2 -W error::pytest.PytestUnraisableExceptionWarning \
		tests/cones tests/linalg tests/test_core.py tests/check/test_by_hand.py \
		tests/formats/test_model_files.py \
		$(addprefix tests/solvers/test_, baselines.py compiled_contact.py papers.py polyhedral.py workspace.py)

# Compiles the core for other processors and systems; it cannot run there.
cross: $(READY)
	$(BIN)/pip install --quiet ziglang
	$(BIN)/python hatch_build.py --cross aarch64-linux-gnu aarch64-macos x86_64-macos

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Speed and memory targets. ONLY="contact planted" picks parts.
bench: $(READY)
	$(BIN)/python -m benchmarks $(ONLY)

# Every solver on every family; ours and the peers also on public files. It renews published/.
compare: $(READY)
	$(BIN)/python -m benchmarks.compare

# Replaces results/reference with a full run, less its store of single trials, and
# rewrites what the README and the papers' pages take from it. It needs SDPT3.
reference: $(READY)
	@$(BIN)/socbench list sdpt3 >/dev/null || { echo "Without SDPT3, its 32 printed counts and the" \
		"claims about it would go untested. \`make reproduce\` runs the rest."; exit 1; }
	rm -rf results/full
	$(BIN)/socbench reproduce paper=all table=all out=results/full
	rm -rf results/reference
	cp -R results/full results/reference
	rm -rf results/reference/trials
	$(BIN)/python -m benchmarks.pages

# The wheel alone, in a new environment outside the checkout.
wheel-check: $(READY)
	set -e; work=$$(mktemp -d); trap 'rm -rf "$$work"' EXIT; \
	$(BIN)/python -m build --wheel --outdir "$$work"; \
	cp -R examples/* "$$work"; cd "$$work"; \
	$(abspath $(BIN))/python -m venv env; env/bin/pip install --quiet socbench-*.whl; \
	env/bin/socbench reproduce paper=smoothing_newton table=1 quick=true out=out; \
	env/bin/socbench reproduce paper=./my_paper out=out; \
	env/bin/socbench run problem=my_problem.py solver=my_solver.py out=own; \
	grep -q ,solved, own/runs.csv; env/bin/socbench report own; \
	if command -v octave-cli; then env/bin/socbench run problem=my_springs.m solver=my_newton.m; fi; \
	env/bin/socbench fetch netlib list=true | grep afiro; env/bin/socbench table published >/dev/null; \
	env/bin/python my_study.py; test -s results/study/table.tex; \
	! grep -q ,error, results/study/runs.csv

# The tests, with every dependency at the lowest version that pyproject.toml allows.
oldest:
	set -e; work=$$(mktemp -d); trap 'rm -rf "$$work"' EXIT; \
	grep -oE '"[a-z0-9-]+>=[0-9a-z.]+' pyproject.toml | sed 's/"//; s/>=/==/' > "$$work/pins"; \
	$(PYTHON) -m venv "$$work/env"; \
	"$$work/env/bin/pip" install --quiet --constraint "$$work/pins" --editable ".[peers,slurm,dev]"; \
	"$$work/env/bin/pytest" -q -n 2

# The install compiles the core, unless that is up to date.
$(READY): pyproject.toml hatch_build.py socbench/core.py $(KERNELS)
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --prefer-binary --editable ".[peers,slurm,dev]"
	touch $@
