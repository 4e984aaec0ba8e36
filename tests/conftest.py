"""Settings for all tests."""

import signal

from hypothesis import HealthCheck, settings

# Property-based tests try the same examples on every run, and never fail for being slow.
settings.register_profile(
    "repeatable", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("repeatable")

# A shell's background job ignores Ctrl-C, and so would every process that a test starts.
signal.signal(signal.SIGINT, signal.default_int_handler)
