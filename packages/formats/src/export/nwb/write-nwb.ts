import h5wasm from "h5wasm/node";
import { FormatError } from "../../format-error.ts";
import type { Job } from "../job.ts";
import { writeMetadata } from "./metadata.ts";
import { layOutSeries, type Stream } from "./time-series.ts";

/** An NWB 2 file. HDF5's calls block, so a server runs this in a worker. */
export async function writeNwb(job: Job, path: string): Promise<void> {
  // Without this, HDF5 only prints a failed write and carries on.
  (await h5wasm.ready).activate_throwing_error_handler();
  try {
    const file = new h5wasm.File(path, "x");
    try {
      const electrodes = await writeMetadata(file, job);
      await fillTogether(layOutSeries(file, job, electrodes), job);
      file.flush();
    } finally {
      file.close();
    }
  } catch (cause) {
    if (cause instanceof FormatError) throw cause;
    const message = `Cannot write ${job.options.destination}: HDF5 failed; check that the disk has room for it.`;
    throw new FormatError("write-failed", message, { cause });
  }
}

/** Always feeds the dataset that is furthest behind, so that all read the same part of the source from the system's cache. */
async function fillTogether(streams: readonly Stream[], job: Job): Promise<void> {
  const totalValues = streams.reduce((sum, stream) => sum + stream.values, 0);
  const open = new Set(streams.map((stream) => ({ ...stream, done: 0 })));
  let doneValues = 0;
  try {
    while (open.size > 0) {
      const stream = [...open].reduce((a, b) => (a.done / a.values <= b.done / b.values ? a : b));
      const next = await stream.chunks.next();
      if (next.done) {
        stream.target.flush();
        open.delete(stream);
        continue;
      }
      stream.target.append(next.value);
      stream.done += next.value.length;
      doneValues += next.value.length;
      job.progress(doneValues / totalValues);
    }
  } finally {
    for (const { chunks } of open) await chunks.return(undefined);
  }
}
