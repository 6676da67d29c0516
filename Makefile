BIN := .venv/bin

.PHONY: setup demo test lint check-install check-conda check-docs check-kernels bench bench-link bench-modem soak dashboards pictures

setup:
	@deploy/setup.sh

demo: setup
	$(BIN)/linkpilot demo

# The tests compile a SoapySDR device of their own, start a Prometheus, and verify the units.
# That device keeps to the wall clock, so its tests have the cores to themselves. The rest share
# them, in the order of their folders, which leaves short files for the end.
# They start hundreds of Pythons, which should neither compile our sources nor spin BLAS threads.
test: export PYTHONDONTWRITEBYTECODE =
test: export OPENBLAS_NUM_THREADS = 1
test:
	@deploy/setup.sh clang g++ libsoapysdr-dev uhd-soapysdr iproute2 iputils-ping openssl procps prometheus systemd
	$(BIN)/pytest -q -m "not real_time" --numprocesses 2 --dist loadfile --no-loadscope-reorder
	$(BIN)/pytest -q -m real_time tests/end_to_end

# TRACES names a folder of CSV traces to run beside the generated scenarios.
bench: setup .venv-peer/ready
	$(BIN)/python -m tests.benchmarks.policy_table $(TRACES)
	$(BIN)/python -m tests.benchmarks.decision_cost .venv-peer/bin/python

# As root, with nothing running beside it. For other scenes and devices, see `ARGS=--help`.
bench-link:
	@deploy/setup.sh g++ libsoapysdr-dev uhd-soapysdr iperf3 iputils-ping iproute2
	$(BIN)/python -m tests.benchmarks.link $(ARGS)

# About ten minutes. For a shorter run, see `python -m tests.benchmarks.soak --help`.
soak: setup
	$(BIN)/python -m tests.benchmarks.soak

bench-modem:
	@deploy/setup.sh libliquid-dev
	$(BIN)/python -m tests.benchmarks.daemon_speed
	$(BIN)/python -m tests.benchmarks.modem_speed

# PAGES names some pages of the manual, in place of all.
check-docs:
	@deploy/setup.sh iproute2 openssl prometheus
	$(BIN)/python -m tests.manual $(PAGES)

check-kernels:
	@deploy/setup.sh clang libclang-rt-dev
	$(BIN)/python -m tests.sanitise

check-install: setup
	deploy/check-install.sh

# The demo, two stations and a device on conda-forge's GNU Radio. It needs micromamba.
CONDA_ENV ?= .venv-conda
check-conda:
	deploy/check-conda.sh $(CONDA_ENV)

# SMPyBandits needs an older SciPy than we do.
.venv-peer/ready: | setup
	$(BIN)/python -m venv .venv-peer
	.venv-peer/bin/pip install --quiet SMPyBandits==0.9.7 scipy==1.13.1
	touch $@

dashboards: setup
	$(BIN)/python -m deploy.grafana.generate

# Redraws docs/pictures/ from seeded runs, in about two minutes. As root, with nothing beside it.
pictures:
	@deploy/setup.sh iperf3 iproute2 iputils-ping prometheus
	$(BIN)/python -m tests.pictures.demo
	$(BIN)/python -m tests.pictures.fading
	$(BIN)/python -m tests.pictures.comparison
	$(BIN)/python -m tests.pictures.ip_link
	$(BIN)/python -m tests.pictures.dashboard

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
