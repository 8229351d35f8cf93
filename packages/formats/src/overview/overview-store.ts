import { constants, copyFile, mkdir, rename } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { SignalCopy } from "@rigdeck/protocol";
import { fileError } from "../format-error.ts";
import { overviewName } from "./layout.ts";
import { OverviewFile } from "./overview-file.ts";
import type { Contents } from "./overview-header.ts";

/** Finds a recording's overview: among those made on this computer, or else in its session's folder. */
export class OverviewStore {
  constructor(private readonly folder: string) {}

  /** Undefined if it has none. */
  async read<Result>(
    copy: SignalCopy,
    recording: number,
    use: (file: OverviewFile) => Promise<Result> | Result,
  ) {
    for (const path of this.pathsOf(copy, recording)) {
      const file = await OverviewFile.open(path);
      if (!file) continue;
      try {
        return await use(file);
      } finally {
        await file.close();
      }
    }
    return undefined;
  }

  /** Goes on from what there is. An overview in a folder that must not be written is copied first. */
  async openToFill(copy: SignalCopy, recording: number, contents: Contents): Promise<OverviewFile> {
    const [path, fallback] = this.pathsOf(copy, recording);
    const namesOf = ({ channels }: { channels: readonly { name: string }[] }) =>
      channels.map(({ name }) => name).join();
    let file = await OverviewFile.open(path, "r+");
    try {
      if (copy.ownOverviews !== "write") await mkdir(dirname(path), { recursive: true });
      if (!file && fallback && (await this.read(copy, recording, () => true))) {
        await copyFile(fallback, `${path}.new`, constants.COPYFILE_FICLONE);
        await rename(`${path}.new`, path);
        file = await OverviewFile.open(path, "r+");
      }
    } catch (error) {
      throw fileError("write", path, error);
    }
    if (file && namesOf(file.layout) === namesOf(contents)) return file;
    await file?.close();
    return OverviewFile.create(path, { sampleRateHz: contents.sampleRateHz, channels: contents.channels });
  }

  /** The first is the one to write. */
  private pathsOf(
    { sessionId, folder, ownOverviews }: SignalCopy,
    recording: number,
  ): [string] | [string, string] {
    const own = join(folder, overviewName(recording));
    const made = join(this.folder, sessionId, overviewName(recording));
    if (ownOverviews === "write") return [own];
    return ownOverviews === "read" ? [made, own] : [made];
  }
}
