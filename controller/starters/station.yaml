# $title.
# This is the $role. The other host runs $other.yaml, and both need the same $key_file.
#
#   linkpilot doctor $role.yaml --devices  # Are the driver, the firmware and the device there?
#   linkpilot radio $role.yaml             # the modem
#   linkpilot run $role.yaml               # the daemon, as root, since it makes an interface
#   ping $other_address
#
# You need the right to transmit on these channels. Until you have it, join the two devices by
# cables, each through 30 dB of attenuation or more: a bare cable can destroy a receiver.
$device
  mac: streaming
  role: $role  # The initiator keeps the schedule, and the responder follows it.
  key_file: $key_file  # It authenticates every frame, and does not encrypt them.
traffic:
  kind: tun  # an IP interface, named linkpilot0
  address: $address/30
