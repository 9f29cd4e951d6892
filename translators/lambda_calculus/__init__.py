"""The lambda calculus, translated to VisiCalc and normalised by running the translation.

parser       text -> terms and definitions     printer     terms -> text
definitions  what each free name stands for    numerals    digits -> Church numerals
translation  rules 1-5, by value               delaying    the same, with arguments delayed
running      a translation on the engine       closures    a by-value result as a term
results      naming and decoding a result      normaliser  source -> printed results
syntax       the tree                          sharing     by name -> by need
"""
