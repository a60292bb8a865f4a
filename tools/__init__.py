"""Programs that make the project's data and tables. They are not installed."""
