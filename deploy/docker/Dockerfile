# One image for the daemon and the radio. Its context is the repository's root.
FROM debian:12-slim

RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
        ca-certificates gcc gnuradio libc6-dev python3-soapysdr python3-venv python3-yaml python3-zmq \
    && rm -rf /var/lib/apt/lists/*

# The daemon gets a Python of its own, and `linkpilot radio` finds GNU Radio on the system's.
WORKDIR /src
COPY pyproject.toml README.md ./
COPY controller controller
COPY flowgraphs flowgraphs
COPY radio_adapters radio_adapters
RUN python3 -m venv /opt/linkpilot && /opt/linkpilot/bin/pip install --no-cache-dir .

RUN useradd --system linkpilot
USER linkpilot
WORKDIR /tmp
# GNU Radio writes its preferences under HOME.
ENV PATH=/opt/linkpilot/bin:$PATH HOME=/tmp
ENTRYPOINT ["linkpilot"]
