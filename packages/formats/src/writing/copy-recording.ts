import { basename, resolve } from "node:path";
import { FormatError } from "../format-error.ts";
import { type ChannelsByType, withChannels } from "../header/signals.ts";
import { localTimeText, parsePieceName, wallMsOf } from "../piece-name.ts";
import type { Range, Recording } from "../reading/recording.ts";
import type { ClosedFile } from "./piece-files.ts";
import { RecordingWriter, type WriterOptions } from "./recording-writer.ts";

export interface CopyOptions
  extends Range,
    Pick<WriterOptions, "folder" | "layout" | "minutesPerFile" | "disk"> {
  /** Default: all that can be read. */
  readonly channels?: ChannelsByType;
  readonly signal?: AbortSignal;
  readonly onProgress?: (samplesWritten: number) => void;
}

export interface Copy {
  readonly files: readonly ClosedFile[];
  readonly samples: number;
}

/**
 * Writes the whole blocks that a range of a recording touches into a folder, in any layout, under the recording's own
 * name and header. What has been written stays if this fails.
 */
export async function copyRecording(recording: Recording, options: CopyOptions): Promise<Copy> {
  const { channels = recording.channels, folder, layout, minutesPerFile, disk } = options;
  const files: ClosedFile[] = [];
  const header = withChannels(recording.header, channels);
  const baseName = parsePieceName(basename(resolve(recording.path))).base;
  let writer: RecordingWriter | undefined;
  try {
    for await (const blocks of recording.blocks(options, channels)) {
      options.signal?.throwIfAborted();
      writer ??= new RecordingWriter({
        folder,
        layout,
        minutesPerFile,
        disk,
        header,
        baseName,
        startedAt: clockAt(recording, blocks.firstTimestamp),
        onFileClosed: (file) => files.push(file),
      });
      writer.write(blocks);
      options.onProgress?.(writer.samplesWritten);
    }
  } finally {
    writer?.close();
  }
  if (!writer)
    throw new FormatError("no-samples", `${recording.path} has no whole block of samples to copy.`);
  return { files, samples: writer.samplesWritten };
}

function clockAt({ startTime, firstTimestamp, header }: Recording, timestamp: number): string | undefined {
  if (!startTime) return undefined;
  return localTimeText(
    wallMsOf(startTime.local) + (1000 * (timestamp - (firstTimestamp ?? 0))) / header.sampleRateHz,
  );
}
