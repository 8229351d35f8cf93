import { blockShape } from "../header/block-shape.ts";
import { dataFiles } from "../header/data-files.ts";
import type { Header, Layout } from "../header/header.ts";
import { enabledChannels } from "../header/signals.ts";

/** How fast a recording fills the disk, headers aside. */
export function bytesPerSecond(header: Header, layout: Layout): number {
  return bytesPerSample(header, layout) * header.sampleRateHz;
}

export function bytesPerSample(header: Header, layout: Layout): number {
  if (layout === "traditional") {
    const { words, samples } = blockShape(header);
    return (2 * words) / samples;
  }
  return dataFiles(enabledChannels(header), layout).reduce((bytes, file) => bytes + 2 * file.width, 4);
}
