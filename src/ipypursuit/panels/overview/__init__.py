"""The Overview tab: what a survey finds in the table, and whether it holds."""
