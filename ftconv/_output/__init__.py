"""Results as text, JSON, CSV, XML, XLSX, frames and HTML, and models as other files."""
