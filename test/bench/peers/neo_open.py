"""Prints the seconds that Neo needs to open an .rhd file."""
import statistics
import sys
import time

from neo.rawio import IntanRawIO


def seconds():
    start = time.perf_counter()
    IntanRawIO(filename=sys.argv[1]).parse_header()
    return time.perf_counter() - start


print(statistics.median(seconds() for _ in range(5)))
