#!/usr/bin/env bash
# Make a conda environment from environment.yml, and run the demos and the radio's tests in it.
# Usage: deploy/check-conda.sh FOLDER    (which is made if it is missing, and kept)
set -euo pipefail
cd "$(dirname "$0")/.."
prefix=$(realpath -m "$1")
unset PYTHONPATH LINKPILOT_GNURADIO_PYTHON

if ! command -v micromamba >/dev/null; then
    echo "micromamba was not found: install it, or follow the README's steps for conda." >&2
    exit 1
fi
inside() { micromamba run --prefix "$prefix" "$@"; }

if [ ! "$prefix/ready" -nt deploy/environment.yml ] || [ ! "$prefix/ready" -nt pyproject.toml ]; then
    # conda's own g++ builds the virtual SDR against conda's SoapySDR.
    micromamba create --yes --quiet --prefix "$prefix" --file deploy/environment.yml cxx-compiler
    inside pip install --quiet --editable . hypothesis pytest pytest-timeout
    touch "$prefix/ready"
fi

# Without this, a broken environment would fall back on the system's GNU Radio, and pass.
export LINKPILOT_GNURADIO_PYTHON=$prefix/bin/python
inside linkpilot doctor
inside linkpilot demo --packets 500 --json | grep '"adapter": "zeromq"'
inside pytest -q tests/end_to_end/test_stations.py
# The USRP models are left out, since they need a bridge from UHD to SoapySDR that is built for it.
inside pytest -q tests/end_to_end/test_devices.py \
    -k "(through_a_stall or on_every_channel or meet_and_hop) and (soapy or pluto or bladerf)"
