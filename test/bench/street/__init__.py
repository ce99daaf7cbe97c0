"""Judges dispatchers on recorded rides. doc/street.md has the method."""
