"""The questions as Processing algorithms."""
