"""What sets some rows apart from others, in the columns of the user."""
