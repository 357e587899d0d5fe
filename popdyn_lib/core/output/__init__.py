"""How models, results and progress are shown."""
