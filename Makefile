BIN := .venv/bin

.PHONY: setup demo test lint

setup:
	@deploy/setup.sh

demo: setup
	$(BIN)/linkpilot demo

test: setup
	$(BIN)/pytest -q

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
