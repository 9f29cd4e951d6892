"""The Python side of the browser playground, whose page is in playground/ of the source.

The page sends a request as JSON, and gets its reply as JSON. Each reply is what a command gives,
as data. Nothing here needs a browser, so the ordinary tests cover it.

service   the entry point: picks the handler, and turns every failure into a report
request   what the page sends
places    spans and diagnostics, in the editor's units
tokens    highlighting, from the Pygments lexers
output    streams that send a program's output to the page, up to a limit
frames    the steps of a run, one frame for each position of the slider
diagram   the dispatch table and the class hierarchy
matches   what a traversal selects in Python source
"""
