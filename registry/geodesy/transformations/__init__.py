"""Shifts between datums. Every step is named in `seeds/datum_*.csv`; PROJ is never asked to choose one.

A function that takes many points returns, for each, its result or the `ComputationError` that refuses it.
"""
