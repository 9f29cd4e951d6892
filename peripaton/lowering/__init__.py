"""Lowering: sections 2.3 to 2.5 of "Visitor-Oriented Programming", done by machine.

program, trees    the program that the passes work on    closures        anonymous visitors
merging, reach    imports -> one program                 constants       `def`
effects           what may be moved                      self_reference  `this` (2.4)
purity            what stops short of VisiCalc           extras          `<x, y>` (2.4)
nesting           splits what grew too tall              lets            `let` (2.5)
spelling          program -> syntax                      fields          `{e}.x` (2.3)
stages            the order of the passes
"""

from peripaton.lowering.stages import STAGES, Stage, lower, lower_to_visicalc, lower_with_notation

__all__ = ["STAGES", "Stage", "lower", "lower_to_visicalc", "lower_with_notation"]
