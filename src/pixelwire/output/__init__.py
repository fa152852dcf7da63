"""Results as lines of text: for people, and as JSON and CSV for programs."""
