"""Results to JSON, to documents in three markups, and to figures."""
