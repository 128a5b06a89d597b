"""What Dask spends on a point that costs nothing: one worker process with one thread on loopback, and nothing stored.

Prints milliseconds a point and the way of batching, a line each.
"""

import time

import dask
from dask.distributed import Client


def row(point):
    p, temperature, gamma = point
    return (p, temperature, gamma, "ok", temperature, 1e-9, 0.0, gamma, 1.0)


def rows(points):
    return [row(point) for point in points]


def milliseconds_a_point(client, count, batch):
    start = time.perf_counter()
    points = [(3, 1 + i // 1000 * 1e-3, float(i % 1000)) for i in range(count)]
    batches = [points[i : i + batch] for i in range(0, count, batch)]
    results = client.gather(client.map(rows, batches, pure=False))
    assert sum(map(len, results)) == count
    return 1e3 * (time.perf_counter() - start) / count


if __name__ == "__main__":
    with Client(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=50) as client:
        for batch, count in [(1, 2000), (1000, 100_000), (8192, 100_000)]:
            best = min(milliseconds_a_point(client, count, batch) for _ in range(3))
            print(f"{best:.6f} Dask {dask.__version__}, {batch} to a task", flush=True)
