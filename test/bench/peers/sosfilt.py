"""Prints the CPU seconds that SciPy needs for notch, LFP and spike band on one second of 256 channels at 30 kS/s."""
import statistics
import time

import numpy as np
from scipy import signal

RATE = 30000
notch = signal.tf2sos(*signal.iirnotch(50, 5, RATE))
lfp = signal.butter(2, 250, "lowpass", fs=RATE, output="sos")
spike = signal.butter(2, 250, "highpass", fs=RATE, output="sos")

# SciPy gets its best case: microvolts already in floats, one channel after another.
microvolts = np.random.default_rng(1).normal(0, 50, (256, RATE))


def cpu_seconds():
    start = time.process_time()
    wideband = signal.sosfilt(notch, microvolts)
    signal.sosfilt(lfp, wideband)
    signal.sosfilt(spike, wideband)
    return time.process_time() - start


cpu_seconds()
print(statistics.median(cpu_seconds() for _ in range(11)))
