"""Settings for property tests: seeded and quick, unless UL2PY_EXAMPLES asks for a long run."""

import os

from hypothesis import HealthCheck, settings


def seeded(examples):
    long_run = int(os.environ.get("UL2PY_EXAMPLES", "0"))
    return settings(
        max_examples=long_run or examples,
        derandomize=not long_run,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
