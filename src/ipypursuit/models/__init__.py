"""The estimators. None of them imports a widget library."""
