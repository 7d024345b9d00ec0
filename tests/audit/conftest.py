import pytest

from symrel import audit


@pytest.fixture(scope="session")
def reports():
    """The full audit, which the tests run only here."""
    return {name: audit.paper(name) for name in audit.PAPERS}
