"""The Python side of the benchmark `python`. Each line of input names a measurement, and is answered by its seconds."""

import importlib
import statistics
import sys
import time

import numpy as np

importlib.import_module("pandas")


def seconds_of(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def solve(**options):
    return importlib.import_module("iocluster").solve(**options)


def first():
    return seconds_of(lambda: solve(T=0.613, gamma=2.4))


def point():
    """Every call has another point and another baseline."""
    package = importlib.import_module("iocluster")
    times = [seconds_of(lambda i=i: package.solve(T=0.613 + 1e-9 * i, gamma=2.4)) for i in range(500)]
    return statistics.median(times)


def array():
    """The standard grid."""
    epsilon = np.geomspace(1e-4, 1, 100)[:, None]
    return seconds_of(lambda: solve(p=3, epsilon=epsilon, gamma=[0, *np.geomspace(0.1, 100, 999)]))


for line in sys.stdin:
    print({"first": first, "point": point, "array": array}[line.strip()](), flush=True)
