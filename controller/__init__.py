"""The linkpilot daemon and its policies."""
