"""What stands between the modem and the air."""
