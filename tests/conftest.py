"""What every test shares: a private cache, no windows, and the `--refresh` option."""

import pytest

pytest.register_assert_rewrite("tests.support")


def pytest_addoption(parser):
    parser.addoption(
        "--refresh",
        action="store_true",
        help="rewrite golden files and generated pages from what the compiler gives now",
    )


@pytest.fixture
def refresh(request):
    return request.config.getoption("--refresh")


@pytest.fixture(scope="session", autouse=True)
def _private_environment(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("UL2PY_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("MPLBACKEND", "Agg")
        yield
