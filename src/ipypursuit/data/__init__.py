"""The user's table, with its selection, colour and tags."""
