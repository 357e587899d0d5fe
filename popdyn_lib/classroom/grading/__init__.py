"""From what students hand in to its automatic marks."""
