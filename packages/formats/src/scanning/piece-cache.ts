import { HeaderReader } from "../reading/header-reader.ts";
import { openPiece } from "../reading/open-piece.ts";
import type { Piece } from "../reading/piece.ts";
import { identify } from "./identity.ts";

/** Counted in pieces, files and the channels of their headers: about 30 MB. A full cache starts afresh. */
const MAX_WEIGHT = 100_000;

/** Remembers measured pieces, so that a recording which has grown by one file costs the reading of one file. */
export class PieceCache {
  private readonly headers = new HeaderReader();
  private readonly pieces = new Map<string, Piece>();
  private readonly ids = new WeakMap<Piece, string>();
  private lastHeader: object | undefined;
  private weight = 0;

  find(stamp: string): Piece | undefined {
    return this.pieces.get(stamp);
  }

  async open(path: string, stamp: string): Promise<Piece> {
    const piece = await openPiece(path, this.headers, {});
    const { header } = piece.stored;
    if (this.weight > MAX_WEIGHT) this.clear();
    this.weight += 2 + piece.files.length + piece.runs.length;
    if (header !== this.lastHeader) for (const group of header.groups) this.weight += group.channels.length;
    this.lastHeader = header;
    this.pieces.set(stamp, piece);
    return piece;
  }

  async idOf(first: Piece): Promise<string> {
    const id = this.ids.get(first) ?? (await identify(first));
    this.ids.set(first, id);
    return id;
  }

  clear(): void {
    this.pieces.clear();
    this.weight = 0;
  }
}
