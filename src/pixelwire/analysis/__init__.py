"""Runs the core over capture files: picks channels, gathers frames and statistics, gives the verdict."""
