"""The radio process: the only package that imports GNU Radio."""
