"""The lambda calculus: reading it, translating it to VisiCalc, and reducing it.

Reading
    syntax, parser, printer  the tree, from text and to text
    syntax_hints             hints for syntax errors
    notation                 the options that say how a source is written
    definitions              reads a file, and finds what each free name stands for
    numerals, prelude        the names that need no definition
    fixed_points             `rec`
    misreadings              warnings, from the facts that `occurrences` gathers

Running as visitors
    translation              the paper's rules 1-5, which evaluate by value
    delaying, sharing        a variant that evaluates by name, and then by need
    running                  runs a translation on the compiled engine
    closures, results        read a visitor back as a term, and name or decode it
    normaliser               from a source to its printed normal forms

Reducing by substitution, one step at a time, is in beta/.
"""
