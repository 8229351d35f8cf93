import { type Verdict, verify } from "@rigdeck/formats";
import { formatBytes, formatCount } from "@rigdeck/protocol";
import { printable, printJson } from "../terminal/output.ts";
import { Progress } from "../terminal/progress.ts";

export async function verifyPath(path: string, { json }: { json?: boolean }): Promise<void> {
  const progress = new Progress("Verifying");
  const verdict = await verify(path, { onProgress: (fraction) => progress.update(fraction) }).finally(() =>
    progress.clear(),
  );
  if (!verdict.ok) process.exitCode = 1;
  if (json) return printJson(verdict);
  for (const { message } of verdict.problems) console.error(`problem: ${printable(message)}`);
  console.log(conclusionOf(verdict));
}

function conclusionOf({ ok, problems, recordings, files, filesWithoutChecksum, bytes }: Verdict): string {
  const scope = `${formatCount(recordings, "recording")} (${formatCount(files, "file")}, ${formatBytes(bytes)})`;
  if (!ok) return `${formatCount(problems.length, "problem")} in ${scope}.`;
  if (filesWithoutChecksum === 0) return `OK: ${scope}; structure, timestamps and checksums are right.`;
  return `OK: ${scope}; structure and timestamps are right. No checksum is on record for ${formatCount(filesWithoutChecksum, "file")}.`;
}
