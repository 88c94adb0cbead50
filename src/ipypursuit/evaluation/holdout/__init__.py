"""Does it hold? Search half of the rows, and look at the other half in the view that was found."""
