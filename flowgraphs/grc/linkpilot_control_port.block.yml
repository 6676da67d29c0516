id: linkpilot_control_port
label: linkpilot Control Port
category: "[linkpilot]"
flags: [python]

parameters:
  - {id: config, label: Config File, dtype: file_open}

inputs:
  - {domain: message, id: commands}
  - {domain: message, id: heard}

outputs:
  - {domain: message, id: events}
  - {domain: message, id: transmit}
  - {domain: message, id: tune, optional: true}

templates:
  imports: |-
    # linkpilot is loaded by its path, as this Python need not have it installed.
    import runpy
    runpy.run_path(@LAUNCHER@)["load_packages"]()
    from flowgraphs import grc as linkpilot
  make: |-
    linkpilot.control_port(${config}, python=@PYTHON@)

documentation: |-
  Joins the linkpilot daemon to a transmitter and a receiver. Give it the daemon's config file.

  commands: from a ZMQ PULL Message Source that binds the config's radio.commands.
  heard: from the linkpilot Receiver.
  events: to a ZMQ PUB Message Sink that binds the config's radio.events.
  transmit: to the linkpilot Transmitter.
  tune: {freq: hertz} whenever the receiver must move, for the command port of a radio source.

file_format: 1
