"""The Jupyter kernel: the REPL's shell, with cells for its input and messages for its output.

protocol    answers Jupyter's requests, on ipykernel      kernelspec  registers it with Jupyter
cells       runs the entries of a cell                    assistance  completion and inspection
outputs     batches a cell's output, and sends it         rendering   steps and tables as HTML
typed_input a program's standard input                    memory      stops a cell that fills it

Only `protocol`, `kernelspec` and `memory` import the packages of the extra `jupyter`.
"""
