"""One run of a notebook, shared: nbval or a build keeps it, and the next build shows it."""
