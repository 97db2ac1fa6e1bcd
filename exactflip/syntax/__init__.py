"""The one expression parser. Text becomes a tree here and is never run."""
