const CHUNK_BYTES = 1 << 17;

/** Enough to serve a steady reader without allocating; chunks beyond it go to the garbage collector. */
const MAX_SPARE_CHUNKS = 32;

/** The board's memory as a queue that takes only the room it needs. The firmware applies its capacity. */
export class Fifo {
  private chunks: Uint8Array[] = [];
  private spare: Uint8Array[] = [];
  private head = 0;
  private bytes = 0;
  private lastWord = new Uint8Array(2);
  private loss = { afterBytes: 0, bytes: 0 };

  get words() {
    return this.bytes / 2;
  }

  clear() {
    this.chunks = [];
    this.head = this.bytes = 0;
    this.loss = { afterBytes: 0, bytes: 0 };
  }

  /** Lets `afterWords` more words in, then loses `words`. */
  lose(words: number, afterWords: number) {
    this.loss = { afterBytes: 2 * afterWords, bytes: this.loss.bytes + 2 * words };
  }

  write(words: Uint16Array) {
    const bytes = new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
    const kept = Math.min(this.loss.afterBytes, bytes.length);
    const lost = Math.min(this.loss.bytes, bytes.length - kept);
    this.loss.afterBytes -= kept;
    this.loss.bytes -= lost;
    if (kept > 0) this.append(bytes.subarray(0, kept));
    this.append(bytes.subarray(kept + lost));
  }

  /** Like the board, repeats the last word when asked for more than there is. */
  read(into: Uint8Array) {
    let done = 0;
    while (done < into.length && this.bytes > 0) {
      const count = Math.min(into.length - done, this.bytes, CHUNK_BYTES - this.head);
      into.set(this.chunks[0]!.subarray(this.head, this.head + count), done);
      done += count;
      this.bytes -= count;
      this.head = (this.head + count) % CHUNK_BYTES;
      if (this.head === 0) this.recycle(this.chunks.shift()!);
    }
    if (done > 0) this.lastWord.set(into.subarray(done - 2, done));
    for (; done < into.length; done += 2) into.set(this.lastWord, done);
  }

  private append(bytes: Uint8Array) {
    for (let done = 0; done < bytes.length; ) {
      const tail = (this.head + this.bytes) % CHUNK_BYTES;
      if (tail === 0) this.chunks.push(this.spare.pop() ?? new Uint8Array(CHUNK_BYTES));
      const count = Math.min(bytes.length - done, CHUNK_BYTES - tail);
      this.chunks.at(-1)!.set(bytes.subarray(done, done + count), tail);
      done += count;
      this.bytes += count;
    }
  }

  private recycle(chunk: Uint8Array) {
    if (this.spare.length < MAX_SPARE_CHUNKS) this.spare.push(chunk);
  }
}
