"""What the registry prints for people. Each document is one model, rendered in several forms."""
