import pytest

from eumetric import coast


@pytest.fixture(scope="session")
def invented():
    return coast.invented_coast()


@pytest.fixture(scope="session")
def unmanaged(invented):
    return invented.unmanaged()
