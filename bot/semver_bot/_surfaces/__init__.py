"""Surfaces: each turns two trees into changes, and one tree into symbols."""
