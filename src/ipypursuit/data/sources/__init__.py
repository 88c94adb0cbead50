"""From whatever the user gave to a `Table`: an adapter for each kind of input, behind one funnel."""
