"""The National Geodetic Survey's files."""
