"""Following a curve of solutions as a parameter changes, and its special points."""
