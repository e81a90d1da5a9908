"""What the user said: gates, events, expressions, common-cause groups and block diagrams."""
