"""Scalars and their matrices: rationals, number fields, parameters, intervals; roots and signs."""
