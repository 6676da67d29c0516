"""Who says what on the air, and when. MACs take events and a time, and own no I/O or clock."""
