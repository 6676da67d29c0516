# One of two emulated stations with an IP interface each. docs/traffic.md shows how to run them.
radio:
  scenario: far-channels
  mac: streaming
  role: responder
  commands: ipc:///tmp/linkpilot-responder-commands
  events: ipc:///tmp/linkpilot-responder-events
  air_socket: ipc:///tmp/linkpilot-air
traffic: {kind: tun, address: 10.9.0.2/30}
metrics: {listen: null}
