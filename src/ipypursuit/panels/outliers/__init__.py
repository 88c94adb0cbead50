"""The Outliers tab: a ranked list of suspects, and why each stands out."""
