"""What running Peripaton programs use, on both engines.

`translate --to python` copies these modules into its output. So they import only each other,
the runtime that they extend and the standard library, always by `from` for our own modules, and
no two of them define the same name.
"""
