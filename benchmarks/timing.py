"""Timing two things fairly, and printing the result."""

import statistics
import time


def medians(*jobs, repeats=7):
    """Each job's median seconds. They take turns, so that a busy spell slows them alike."""
    times = [[] for _ in jobs]
    for _ in range(repeats):
        for job, record in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            record.append(time.perf_counter() - start)
    return [statistics.median(record) for record in times]


def report(name, ours, baseline, limit):
    """One line; the target is met if ours / baseline is at most `limit`."""
    ratio = ours / baseline
    verdict = "met" if ratio <= limit else "NOT MET"
    print(
        f"  {name:<28}{1000 * ours:9.1f} ms  baseline {1000 * baseline:9.1f} ms  "
        f"ratio {ratio:5.2f}  (at most {limit:g}: {verdict})"
    )
