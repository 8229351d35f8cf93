import { type Disk, localDisk } from "../index.ts";

const failure = (code: string) => Object.assign(new Error(code), { code });

/** A real disk that takes at most `bytesPerWrite` at a time, is full after `capacityBytes`, and skips the slow syncs. */
export function faultyDisk({
  capacityBytes = Infinity,
  bytesPerWrite = Infinity,
  syncFails = false,
} = {}): Disk {
  let freeBytes = capacityBytes;
  return {
    ...localDisk,
    syncFolder() {},
    createFile(path) {
      const file = localDisk.createFile(path);
      return {
        ...file,
        write(bytes) {
          if (freeBytes === 0) throw failure("ENOSPC");
          const taken = file.write(bytes.subarray(0, Math.min(freeBytes, bytesPerWrite)));
          freeBytes -= taken;
          return taken;
        },
        sync() {
          if (syncFails) throw failure("EIO");
        },
      };
    },
  };
}
