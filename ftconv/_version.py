"""The release number, in a file of its own so that the build can read it."""

VERSION = "0.3.0"
