# Datagrams sent to port 7000 cross the link and come out at port 7001:
#   linkpilot run udp.yaml
radio: {adapter: loopback, scenario: office}
traffic:
  kind: udp
  listen: 127.0.0.1:7000
  deliver: 127.0.0.1:7001
  max_age: 500 ms  # Older datagrams are dropped, not sent late.
spectrum: {kind: file, path: data/grants.yaml, power: 20 dBm}
