"""The archived report: the PDF/A file that embeds all it rests on, and its verification."""
