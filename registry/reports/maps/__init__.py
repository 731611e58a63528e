"""Maps as drawings. They are made from locators, so they serve to find marks and not to measure."""
