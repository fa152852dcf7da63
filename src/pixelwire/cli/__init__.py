"""The `pixelwire` command. It parses options and prints; the logic lives below it."""
