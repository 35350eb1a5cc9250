"""Changelogs and fragments, as people write them."""
