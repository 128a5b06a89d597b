"""Times the p = 3 force on both copies as dense single-precision products in NumPy.

The `force` benchmark runs this as: python numpy_force.py N
It prints one line that describes NumPy and its BLAS. Then, for each line that it reads, it times every way of writing the
products for a moment, and prints the microseconds and the name of the fastest.
"""

import os
import sys
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from threadpoolctl import threadpool_info

n = int(sys.argv[1])
random = np.random.default_rng(1)

# With J symmetric in its indices, h_i = 3 J_ijk s_j s_k. The time does not depend on the values, so J is left as drawn.
# It starts on a cache line, which NumPy does not ensure and OpenBLAS gains from.
drawn = random.standard_normal(n**3 + 16, dtype=np.float32)
couplings = drawn[-drawn.ctypes.data % 64 // 4 :][: n**3].reshape(n, n, n)
tall, wide = couplings.reshape(n * n, n), couplings.reshape(n, n * n)
spins = random.standard_normal((2, n), dtype=np.float32)
columns = np.ascontiguousarray(spins.T)


def pairs():
    return (spins[:, :, None] * spins[:, None, :]).reshape(2, n * n)


def finish(matrices):
    return [matrix.reshape(n, n) @ s for matrix, s in zip(matrices, spins)]


WAYS = {
    "a matrix-vector product for each copy": lambda: finish([tall @ s for s in spins]),
    "a vector-matrix product for each copy": lambda: finish([s @ wide for s in spins]),
    "one tall product for both copies": lambda: finish((tall @ columns).T),
    "one wide product for both copies": lambda: finish(spins @ wide),
    "one product with the pairs of both copies": lambda: pairs() @ tall,
    "a stack of small products for both copies": lambda: finish((spins @ couplings).transpose(1, 0, 2)),
}


def microseconds(way):
    best, end = float("inf"), time.perf_counter() + 0.1
    while (start := time.perf_counter()) < end:
        way()
        best = min(best, time.perf_counter() - start)
    return best * 1e6


blas = next(pool for pool in threadpool_info() if pool["user_api"] == "blas")
print(f"NumPy {np.__version__} on {blas['internal_api']} {blas['version']}, kernel {blas.get('architecture')}", flush=True)
for _ in sys.stdin:
    print(*min((microseconds(way), name) for name, way in WAYS.items()), flush=True)
