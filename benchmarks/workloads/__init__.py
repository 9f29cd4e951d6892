"""Four workloads, written in Peripaton and in each of four Python styles.

Each peer module has `evaluate(tree)`, `rewrite(tree)`, `weigh(numbers)` and `tally(keys)`.
"""
