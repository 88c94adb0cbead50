"""A portfolio of views, each checked on rows that its search did not see. See docs/discover.md."""
