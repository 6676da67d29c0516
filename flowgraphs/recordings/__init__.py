"""The modem's side of `linkpilot capture` and `linkpilot decode`."""
