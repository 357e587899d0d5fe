"""Makes the right values in tests/cases, without popdyn_lib: `python -m tools.reference`."""
