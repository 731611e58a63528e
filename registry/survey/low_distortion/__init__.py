"""Low-distortion projections: `axes` places and scales each kind, and `design` chooses among them."""
