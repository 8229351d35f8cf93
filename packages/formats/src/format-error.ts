/** A failure with a stable `code` for programs and a one-sentence message for people. */
export class FormatError extends Error {
  override readonly name = "FormatError";

  constructor(
    readonly code: string,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

const SYSTEM_FAILURES: Record<string, readonly [code: string, reason: string]> = {
  ENOENT: ["not-found", "it does not exist; check the path and that its disk is connected"],
  ENOTDIR: ["not-found", "part of the path is a file, not a folder; check the path"],
  ELOOP: ["not-found", "its links form a loop; check where they point"],
  EEXIST: ["exists", "something of that name is already there; choose another name"],
  EISDIR: ["exists", "it is a folder; name a file"],
  EACCES: ["no-permission", "permission was denied; check its access rights"],
  EPERM: ["no-permission", "permission was denied; check its access rights"],
  EROFS: ["no-permission", "the disk is read-only; choose another"],
  ENOSPC: ["disk-full", "the disk is full; free some space or choose another disk"],
  EDQUOT: ["disk-full", "the disk quota is used up; free some space or choose another disk"],
};

/** The code that Node gives to a failed system call, such as `ENOENT`. */
export function systemCode(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "";
}

/** Words a failed file operation for people. A `FormatError` passes through unchanged. */
export function fileError(action: "read" | "write", path: string, cause: unknown): FormatError {
  if (cause instanceof FormatError) return cause;
  const detail = cause instanceof Error ? cause.message : String(cause);
  const [code, reason] = SYSTEM_FAILURES[systemCode(cause)] ?? [
    `${action}-failed`,
    `${detail}; check the disk`,
  ];
  return new FormatError(code, `Cannot ${action} ${path}: ${reason}.`, { cause });
}
