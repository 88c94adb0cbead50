"""Tags on rows: in memory with undo, and in a file."""
