"""Exports an .rhd file's amplifier channels as signed 16-bit rows with Neo, and prints what that took after its import."""
import json
import resource
import sys
import time

import numpy as np
from neo.rawio import IntanRawIO

ROWS = 6000

start, cpu = time.perf_counter(), time.process_time()
reader = IntanRawIO(sys.argv[1])
reader.parse_header()
samples = reader.get_signal_size(0, 0, 0)
with open(sys.argv[2], "wb") as out:
    for first in range(0, samples, ROWS):
        rows = reader.get_analogsignal_chunk(i_start=first, i_stop=min(first + ROWS, samples), stream_index=0)
        rows ^= np.uint16(0x8000)
        rows.tofile(out)

print(json.dumps({
    "seconds": time.perf_counter() - start,
    "cpuSeconds": time.process_time() - cpu,
    "peakBytes": 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss,
}))
