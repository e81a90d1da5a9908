"""SAPHIRE's formats, and what their readers share."""
