"""What all typed input shares: files, text, numbers and units."""
