"""What a call asks for, checked."""

from dataclasses import dataclass

from duckmbe.errors import DuckmbeError
from duckmbe.interface.functions import Function
from duckmbe.interface.values import (
    LARGEST_SIZE,
    UNLIMITED,
    Options,
    bytes_in,
)
from duckmbe.planning.algorithms import GPU_ALGORITHM

Labels = tuple[str | None, ...]


@dataclass(frozen=True)
class Request:
    """A field for each parameter. One that the function lacks has its neutral value."""

    k: int | None = None  # None for bicliques
    min_left: int = 1
    min_right: int = 1
    max_left: int = LARGEST_SIZE
    max_right: int = LARGEST_SIZE
    algorithm: str = "auto"
    device: str = "auto"
    threads: int = 1
    with_left: Labels = ()
    with_right: Labels = ()
    part: int = 0
    parts: int = 1
    lists: str = "both"
    n: int = 10
    rank_by: str = "edges"
    min_density: float = 1.0
    min_left_degree: int = 1
    min_right_degree: int = 1
    time_col: str | None = None
    within: str | None = None
    most_bytes: int = UNLIMITED  # for one thread's search state

    def __post_init__(self) -> None:
        if self.device == "gpu" and self.k is not None:
            raise DuckmbeError("biplexes are searched on the CPU only. Leave device out.")
        if self.device == "gpu" and self.algorithm not in ("auto", GPU_ALGORITHM):
            raise DuckmbeError(
                f"the GPU runs only '{GPU_ALGORITHM}'. Leave algorithm or device out."
            )
        if self.device == "cpu" and self.algorithm == GPU_ALGORITHM:
            raise DuckmbeError(
                f"'{GPU_ALGORITHM}' runs only on the GPU. Leave algorithm or device out."
            )

    @property
    def needs_gpu(self) -> bool:
        return self.device == "gpu" or self.algorithm == GPU_ALGORITHM

    @property
    def least_degrees(self) -> tuple[int, int]:
        """What a left node and a right node need to stand in any result."""
        if self.k is not None:
            return self.min_right - self.k, self.min_left - self.k
        # A call has either sizes or degrees, and the other pair is 1.
        return self.min_right * self.min_left_degree, self.min_left * self.min_right_degree

    @classmethod
    def parse(cls, function: Function, options: Options) -> "Request":
        fields = {
            parameter.name: parameter.read(options, parameter.name)
            for parameter in function.parameters
            if parameter.name in options
        }
        return cls(**fields, most_bytes=bytes_in(options.get("memory_limit", "")) // 2)
