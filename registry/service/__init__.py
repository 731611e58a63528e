"""The `Registry`: the only door to the store. Each module adds one area of its work.

Every command loads every area, so an area imports its readers, writers and heavy libraries in the
methods that need them.
"""
