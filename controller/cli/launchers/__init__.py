"""Starting the processes that run a modem, a board or a whole demo."""
