"""Lowering: sections 2.3 to 2.5 of "Visitor-Oriented Programming", done automatically.

`stages` runs the passes in order. Each pass removes one construct:

    patterns        `Pair[a, b]` and `[a, b]`; `merging` calls it, so no later pass sees one
    closures        `fn` and anonymous visitors
    constants       `def`
    self_reference  `this` (section 2.4)
    extras          `<x, y>` (section 2.4)
    lets            `let` (section 2.5)
    fields          `{e}.x` (section 2.3)

The other modules serve them:

    merging         joins a module and its imports into one `Program`
    program, trees  that representation, and helpers that build expressions
    reach           finds and drops unused declarations
    effects         says whether an expression may be moved or dropped
    purity          finds the constructs that VisiCalc cannot express
    nesting         splits expressions that the passes made too deep
    spelling        chooses the final names, and turns the `Program` back into syntax
"""

from peripaton.lowering.stages import STAGES, Stage, lower, lower_to_visicalc, lower_with_notation

__all__ = ["STAGES", "Stage", "lower", "lower_to_visicalc", "lower_with_notation"]
