"""Turns measurements, in the shapes that people keep them, into a trace.

All guessing is here, so that the trace reader can stay strict. A file passes through:

    sheets, text_lines, workbook   the file, as rows of text
    header_row, headings, layout   which row is the header, and what each column holds
    samples, columns               the cells as arrays, with an element for each measurement
    times, pairs, outcomes         what the cells mean
    grid                           the measurements, averaged into steps, with the gaps filled

Each stage adds a note on what it decided, and raises InputError where only the user can decide.
"""

from controller.lab.importing.hints import Hints
from controller.lab.importing.importer import Imported, import_trace

__all__ = ["Hints", "Imported", "import_trace"]
