# One of two emulated stations with an IP interface each. docs/traffic.md shows how to run them.
radio:
  scenario: far-channels
  mac: streaming
  role: initiator
  commands: ipc:///tmp/linkpilot-initiator-commands
  events: ipc:///tmp/linkpilot-initiator-events
  air_socket: ipc:///tmp/linkpilot-air
traffic: {kind: tun, address: 10.9.0.1/30}
metrics: {listen: null}
