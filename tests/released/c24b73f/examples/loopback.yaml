# The daemon alone, on a built-in scenario. It needs no GNU Radio:
#   linkpilot run loopback.yaml
radio:
  adapter: loopback
  scenario: office  # or trace: a CSV file of your own
  realtime: true  # no faster than the wall clock
