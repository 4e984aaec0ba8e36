"""The specimens of the suites that are not tables."""
