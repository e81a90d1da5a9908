"""Vector drawings, as scenes that become part of a PDF page or an SVG file."""
