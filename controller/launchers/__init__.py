"""Starting the processes that run a modem, a board, a capture, the decoder or a whole demo."""
