import * as fs from "node:fs";

export interface DiskFile {
  /** Appends, and returns how many of the bytes were taken. */
  write(bytes: Uint8Array): number;
  truncate(bytes: number): void;
  sync(): void;
  close(): void;
}

/** What the writer needs of a disk. Failures carry Node's codes, such as `ENOSPC`. */
export interface Disk {
  /** Both fail with `EEXIST` if the name is taken. */
  createFile(path: string): DiskFile;
  createFolder(path: string): void;
  /** Makes the names in a folder survive a power cut. */
  syncFolder(path: string): void;
  /** Removes a file, or a folder with its files. */
  remove(path: string): void;
}

/** This computer's disks. */
export const localDisk: Disk = {
  createFile(path) {
    const descriptor = fs.openSync(path, "wx");
    return {
      write: (bytes) => fs.writeSync(descriptor, bytes),
      truncate: (bytes) => fs.ftruncateSync(descriptor, bytes),
      sync() {
        fs.fdatasyncSync(descriptor);
        // Outside Windows, writes to a deleted file go on succeeding, into nowhere.
        if (fs.fstatSync(descriptor).nlink === 0) fs.accessSync(path);
      },
      close: () => fs.closeSync(descriptor),
    };
  },
  createFolder: (path) => fs.mkdirSync(path),
  syncFolder(path) {
    try {
      const descriptor = fs.openSync(path, "r");
      try {
        fs.fsyncSync(descriptor);
      } finally {
        fs.closeSync(descriptor);
      }
    } catch {
      // Windows and some network disks cannot sync a folder. A failing disk shows when its files are synced.
    }
  },
  remove: (path) => fs.rmSync(path, { recursive: true, force: true }),
};
