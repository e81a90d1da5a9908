"""The checks that `verification.py` runs on a report. docs/verifying.md says what they prove."""
