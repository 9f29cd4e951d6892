"""The reference engine for Peripaton: slow, and written to be read.

machine  the abstract machine     frames    its stack     heap  its values
lets     its rules for `let`      catching  its rules for errors that are caught
"""
