import pytest

from eumetric import coast


@pytest.fixture(scope="session")
def invented():
    return coast.invented_coast()


@pytest.fixture(scope="session")
def unmanaged(invented):
    return invented.unmanaged()


@pytest.fixture
def dask_executor():
    distributed = pytest.importorskip("distributed", reason="needs the dask extra")
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    # The scheduler serves its status even with no dashboard, so give it a free local port.
    status = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, processes=False, scheduler_kwargs=status, **local
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client.get_executor()
