"""Fitting the calibrated constants, and a record from tests that the fit did not see."""
