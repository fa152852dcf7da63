"""The rules, shared by every host: edges in; bits, pixels, gains and findings out.

PulseView's Windows installer embeds Python 3.4, so this package keeps to that syntax and to the
standard library. It is copied into each plugin under another name, so its imports are relative.
"""
