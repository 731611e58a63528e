"""Plots for worksheets, as drawings."""
