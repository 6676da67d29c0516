# GNU Radio and the drivers' libraries from conda-forge. pip then installs linkpilot beside them.
# Add your device's Soapy module, such as soapysdr-module-plutosdr, and gnuradio-grc for Companion.
name: linkpilot
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.12
  - numpy>=2
  - gnuradio-core>=3.10
  - gnuradio-uhd
  - gnuradio-zeromq
  - soapysdr
  - c-compiler  # for the modem's kernels
  - pip
