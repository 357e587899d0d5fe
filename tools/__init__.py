"""The book's own build code. None of it is in the library's wheel."""
