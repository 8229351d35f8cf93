import { access, constants, open, rename, rm, stat, writeFile } from "node:fs/promises";
import { cpus, release, totalmem } from "node:os";
import { dirname, resolve } from "node:path";
import { codeOf, isoWithOffset, messageOf, RigdeckError } from "@rigdeck/protocol";
import { version } from "../../../../package.json";

const KIND = "rigdeck-doctor-report";

const cannotSave = (path: string, cause: unknown) =>
  new RigdeckError(
    "cannot-write",
    `The report cannot be saved as ${path} (${messageOf(cause)}): choose another file.`,
    { cause },
  );

/** Refuses, before any work, a path that cannot be written or that holds anything but an earlier report. */
export async function checkReportPath(path: string) {
  try {
    await access(dirname(resolve(path)), constants.W_OK);
    const existing = await stat(path).catch((error: unknown) => {
      if (codeOf(error) !== "ENOENT") throw error;
    });
    if (existing && !(existing.isFile() && (await isReport(path)))) {
      throw new Error("it exists, and is not an earlier report");
    }
  } catch (error) {
    throw cannotSave(path, error);
  }
}

async function isReport(path: string) {
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(64), 0, 64, 0).finally(() => file.close());
  return buffer.includes(KIND);
}

export async function saveReport(path: string, findings: object, trace: string[]) {
  const { platform, arch, versions } = process;
  const report = {
    kind: KIND,
    ...findings,
    rigdeckVersion: version,
    createdAt: isoWithOffset(Date.now()),
    computer: {
      platform,
      release: release(),
      arch,
      node: versions.node,
      cpu: cpus()[0]?.model,
      memoryBytes: totalmem(),
    },
    trace,
  };
  const temporary = `${path}.${process.pid}.partial`;
  try {
    await writeFile(temporary, `${JSON.stringify(report, null, 2)}\n`, { flush: true });
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true });
    throw cannotSave(path, error);
  }
}
