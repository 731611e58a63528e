"""Readers and writers: bytes to records and back. They know nothing of the database."""
