"""Start or join a Dask cluster, and put its failures in a line."""

import contextlib
import logging
import signal
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from multiprocessing import resource_tracker

from dask.system import cpu_count
from distributed import Client, KilledWorker, LocalCluster
from distributed.comm import CommClosedError

from duckmbe.cluster.folder import GO_ON, brief
from duckmbe.errors import DuckmbeError

_NOISY_LOGGERS = ("distributed", "tornado", "asyncio")
_CLOSING_SECONDS = 1


@contextlib.contextmanager
def cluster_client(scheduler: str | None, workers: int | None, n_pieces: int) -> Iterator[Client]:
    with _quiet(), contextlib.ExitStack() as stack:
        if scheduler is None:
            with _interrupts_held():
                scheduler = stack.enter_context(_local(min(workers or cpu_count(), n_pieces)))
        try:
            client = Client(scheduler, set_as_default=False)
        except (OSError, ValueError) as cause:
            raise DuckmbeError(
                f"cannot reach the scheduler ({brief(cause)}). Check its address."
            ) from None
        stack.callback(_close, client)
        try:
            yield client
        except DuckmbeError:
            raise
        except Exception as failure:
            if explanation := _explained(failure, client):
                raise DuckmbeError(f"{explanation}, {GO_ON}") from None
            raise


def _local(n_workers: int) -> LocalCluster:
    return LocalCluster(
        n_workers=n_workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        memory_limit=None,
        silence_logs=logging.CRITICAL,
    )


def _close(client: Client) -> None:
    """Without waiting for a lost scheduler to come back."""
    with contextlib.suppress(TimeoutError):
        client.close(timeout=_CLOSING_SECONDS)


def _explained(failure: Exception, client: Client) -> str | None:
    if isinstance(failure, KilledWorker):
        return "workers keep dying on one piece, perhaps for lack of memory. Give them more"
    if isinstance(failure, MemoryError):
        return "a worker ran out of memory. Give it more"
    if isinstance(failure, ImportError) or "deserialization of the task graph" in str(failure):
        return (
            "the scheduler or a worker cannot load duckmbe. Install the same release, with its"
            " extra cluster, on all of them"
        )
    if isinstance(failure, CancelledError | CommClosedError) or client.status != "running":
        return "the scheduler was lost, or it dropped the work. See that it is running"
    return None


@contextlib.contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs pages of tracebacks about failures that reach us as errors anyway."""
    names = [name for name in [*logging.root.manager.loggerDict] if name.startswith(_NOISY_LOGGERS)]
    loggers = [logging.getLogger(name) for name in names]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


@contextlib.contextmanager
def _interrupts_held() -> Iterator[None]:
    """A terminal sends Ctrl-C to the workers too. Those started here inherit a deaf ear."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # starting it later would lift the block
    earlier = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, earlier)
