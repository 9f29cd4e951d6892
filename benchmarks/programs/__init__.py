"""Whole programs for bench_programs.py: each NAME.per beside the same algorithm in NAME.py."""
