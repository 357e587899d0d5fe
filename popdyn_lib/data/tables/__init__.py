"""From a saved file to a table of cells, and from cells to numbers."""
