"""Variants of a case, settled on the same fresh actual values."""
