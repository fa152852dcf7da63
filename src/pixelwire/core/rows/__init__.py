"""The catalogue's rows, a module for each maker."""
