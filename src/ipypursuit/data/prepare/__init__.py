"""Steps that make raw columns fit to be looked at. See docs/prepare.md."""
