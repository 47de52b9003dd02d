"""Ids, names, the nesting of areas, boundaries and projections."""
