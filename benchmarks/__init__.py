"""Measurements whose results are in `docs/`. Run each from the project's root: python -m benchmarks.NAME"""
