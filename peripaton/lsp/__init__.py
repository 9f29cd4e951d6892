"""The language server: the protocol alone, on pygls. The answers come from `peripaton.ide`.

server     the connection, the open documents and their diagnostics
requests   one function for each request
documents  between URIs and positions, and files and offsets
"""
