"""The PDF report: its sections, their flow over pages, and the painting of those pages."""
