"""Estimating parameters: the problem, the search and the intervals."""
