- id: peripaton-scan
  name: peripaton scan
  description: Check Python files and notebooks against the rules in pyproject.toml
  entry: peripaton scan
  language: python
  types_or: [python, pyi, jupyter]
  # The command shares the files among the cores itself.
  require_serial: true
  minimum_pre_commit_version: "2.9.2"
