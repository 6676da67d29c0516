"""Prints a table for the manual, a row at a time."""


def print_heading(*names):
    print("\n|", " | ".join(names), "|\n" + "|---" * len(names) + "|")


def print_cells(*cells):
    print("|", " | ".join(cells), "|", flush=True)
