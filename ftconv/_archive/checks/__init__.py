"""The checks that `verification.py` runs on a report. docs/reports.md says what they prove."""
