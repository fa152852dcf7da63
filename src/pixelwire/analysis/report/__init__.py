"""Gathers what the HTML report shows, within a fixed size."""
