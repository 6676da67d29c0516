"""The policies that linkpilot adds, for links whose channels change."""
