"""Beta reduction as textbooks define it: by substitution, one step at a time, with no sharing.

nodes          terms made for substitution      abbreviations  a file's terms as nodes
reducer        the four strategies              repeats        a term that comes back to itself
reading_back   nodes -> terms and results       watching       source -> traces, counts, results
"""
