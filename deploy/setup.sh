#!/usr/bin/env bash
# Build .venv on a Python that has GNU Radio, installing missing Debian or Ubuntu packages first.
# Usage: deploy/setup.sh [PACKAGE]...    (further system packages to install)
set -euo pipefail
cd "$(dirname "$0")/.."

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

apt_install() {
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# Debian's package starts a server on every interface, now and at each boot. The tests want only
# its programs. A Prometheus that was already installed is its owner's, and never comes here.
install_prometheus_stopped() {
    echo "Prometheus's service is left stopped and disabled."
    if systemctl show-environment >/dev/null 2>&1; then
        as_root systemctl --quiet mask --runtime prometheus.service
        apt_install prometheus
        as_root systemctl --quiet unmask --runtime prometheus.service
        as_root systemctl --quiet disable prometheus.service
    else
        # With no systemd running there is no mask. A container may have no init system at all.
        apt_install prometheus
        as_root service prometheus stop >/dev/null 2>&1 || true
        as_root update-rc.d prometheus disable >/dev/null 2>&1 || true
    fi
}

install_missing() {
    local package missing=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing system packages: ${missing[*]}"
    as_root apt-get update -qq
    [[ " ${missing[*]} " != *" prometheus "* ]] || install_prometheus_stopped
    apt_install "${missing[@]}"
}

python_with_gnuradio() {
    local python
    for python in ${LINKPILOT_GNURADIO_PYTHON:-} /usr/bin/python3 python3; do
        if "$python" -c 'from gnuradio import gr' 2>/dev/null; then
            echo "$python"
            return
        fi
    done
    return 1
}

if command -v apt-get >/dev/null; then
    wanted=(python3-venv gcc libc6-dev "$@") # The modem has kernels in C.
    python_with_gnuradio >/dev/null || wanted+=(gnuradio)
    # Under conda, the radio's Python could not use Debian's module.
    [[ $(python_with_gnuradio || echo /usr/bin/python3) != /usr/bin/* ]] ||
        wanted+=(python3-soapysdr)
    install_missing "${wanted[@]}"
fi

[ ! .venv/ready -nt pyproject.toml ] || exit 0

if ! python=$(python_with_gnuradio); then
    cat >&2 <<'END'
GNU Radio was not found, so only the loopback adapter will run. To have the modem, either
  - install GNU Radio 3.10, its Python bindings and a C compiler from your system's packages, or
  - run `conda env create -f deploy/environment.yml` and `conda activate linkpilot`.
Then delete .venv, and run this again. LINKPILOT_GNURADIO_PYTHON can name a Python that has it.
END
    python=python3
fi

echo "Building .venv on $python"
"$python" -m venv --system-site-packages .venv
# GNU Radio's bindings work only with the major version of NumPy that they were built for.
numpy=$("$python" -c 'import numpy; print(f"numpy=={numpy.__version__[0]}.*")' 2>/dev/null ||
    echo numpy)
.venv/bin/pip install --quiet --editable '.[dev]' "$numpy"
touch .venv/ready
