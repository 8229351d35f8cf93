export type BoardErrorCode =
  | "bad-value"
  | "no-board"
  | "several-boards"
  | "busy"
  | "access-denied"
  | "bad-driver"
  | "bad-library"
  | "bad-bitstream"
  | "wrong-board"
  | "slow-link"
  | "unplugged"
  | "transfer-failed"
  | "timeout"
  | "silent"
  | "fifo-overflow"
  | "headstage-lost"
  | "closed"
  | "running"
  | "cancelled";

/** A failure of the board or of a request to it. The message names the cause and the next step. */
export class BoardError extends Error {
  override readonly name = "BoardError";

  constructor(
    readonly code: BoardErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
