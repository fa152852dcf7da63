"""The part of the extension API of Logic 2 that pixelwire uses. The host provides the package."""
