"""Who says what on the air, and when. Stations take events and a time, and own no I/O or clock."""
