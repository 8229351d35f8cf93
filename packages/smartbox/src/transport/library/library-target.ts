import { open } from "node:fs/promises";

/** What a native library, or Node itself, was built for, in Node's words. */
export interface Target {
  readonly platform: NodeJS.Platform;
  readonly arch: string;
}

const HEADER_BYTES = 4096;
const PE_MACHINES: Record<number, string> = { 332: "ia32", 34404: "x64", 43620: "arm64" };
const ELF_MACHINES: Record<number, string> = { 3: "ia32", 40: "arm", 62: "x64", 183: "arm64" };
const MACH_O_PROCESSORS: Record<number, string> = { 7: "ia32", 16777223: "x64", 16777228: "arm64" };

const SYSTEM_NAMES: Record<string, string> = { win32: "Windows", linux: "Linux", darwin: "macOS" };
const ARCH_NAMES: Record<string, string> = {
  ia32: "32-bit",
  x64: "64-bit",
  arm: "32-bit ARM",
  arm64: "64-bit ARM",
};

const describeTarget = ({ platform, arch }: Target) =>
  `${ARCH_NAMES[arch] ?? arch} ${SYSTEM_NAMES[platform] ?? platform}`;

/**
 * Says why this file cannot load into a Node for `host`, if its header shows that. The 32- and 64-bit libraries
 * have the same name, and the system's own message for the wrong one explains nothing.
 */
export async function explainMismatch(path: string, host: Target) {
  const target = targetOf(await readHeader(path));
  if (!target || (target.platform === host.platform && target.arch === host.arch)) return undefined;
  const wanted = describeTarget(host);
  return `${path} is for ${describeTarget(target)}, but this Node is for ${wanted}: point --library at the one for ${wanted}, or use --transport usb.`;
}

async function readHeader(path: string) {
  const file = await open(path);
  try {
    return (await file.read(Buffer.alloc(HEADER_BYTES), 0, HEADER_BYTES, 0)).buffer;
  } finally {
    await file.close();
  }
}

function targetOf(header: Buffer): Target | undefined {
  const known = (platform: NodeJS.Platform, arch?: string) => (arch ? { platform, arch } : undefined);
  if (header.toString("latin1", 0, 2) === "MZ") {
    const machineAt = header.readUInt32LE(0x3c) + 4;
    return machineAt + 2 <= header.length
      ? known("win32", PE_MACHINES[header.readUInt16LE(machineAt)])
      : undefined;
  }
  if (header.toString("latin1", 0, 4) === "\x7fELF")
    return known("linux", ELF_MACHINES[header.readUInt16LE(18)]);
  const isMachO = [0xfeedface, 0xfeedfacf].includes(header.readUInt32LE(0));
  return isMachO ? known("darwin", MACH_O_PROCESSORS[header.readUInt32LE(4)]) : undefined;
}
