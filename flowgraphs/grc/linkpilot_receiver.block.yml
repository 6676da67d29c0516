id: linkpilot_receiver
label: linkpilot Receiver
category: "[linkpilot]"
flags: [python]

inputs:
  - {domain: stream, dtype: complex}

outputs:
  - {domain: message, id: frames}

templates:
  imports: |-
    # linkpilot is loaded by its path, as this Python need not have it installed.
    import runpy
    runpy.run_path(@LAUNCHER@)["load_packages"]()
    from flowgraphs import grc as linkpilot
  make: linkpilot.receiver()

documentation: |-
  Finds and decodes bursts of any MCS, LDPC and 256QAM too, at a sample rate of the config's link.bandwidth.

  frames: a PDU for each frame that passes its CRC, for the control port's heard input.

file_format: 1
