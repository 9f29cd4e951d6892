"""General tools that know nothing of any language."""
