"""The modem's inner loops. Each is written twice: in C, and in plain NumPy as its twin.

`name.py` says what the kernels of `name.c` compute. `binding.py` chooses between the two.
"""
