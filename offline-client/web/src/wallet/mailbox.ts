// The page's way to a worker that may be blocked. A blocked worker gets no events, but it can wait on shared memory.

import type { Ask, Cause } from './types.js';

/** A call of the wallet, or the name of one that gives a file. */
export type Question = Ask | 'backup' | 'rescue';

/** What the page tells the worker. Each socket has a number, so that news of an old one is ignored. */
export type Letter =
  | { call: number; ask: Question }
  | { socket: number; frame: string }
  | { socket: number; isOpen: boolean }
  | { stretched: number[] | null };

/** The arguments of scrypt. */
export type Stretching = [password: Uint8Array, salt: Uint8Array, logN: number, r: number, p: number];

/** What a worker is started for that ends once it has answered. */
export type Job = { stretch: Stretching } | 'try the storage';

/** What the worker tells the page. */
export type Reply =
  | { call: number; result: unknown }
  | { call: number; cause: Cause }
  | { socket: number; connect: string | null }
  | { send: string }
  | { downloaded: number }
  | { crashed: string }
  | { stretch: Stretching }
  | 'emptied';

/** What goes to the worker as an event: only while it is idle does that arrive. */
export type Parcel = { call: number; mount: SharedArrayBuffer } | { call: number; restore: ArrayBuffer } | 'look' | Job;

const PART_BYTES = 1 << 20;
const LENGTH = 0;
const IS_LAST = 1;
const HEAD_BYTES = 8;

/** Holds one part of one letter. A length of zero means that it is empty. */
export class Mailbox {
  private readonly head: Int32Array;
  private readonly body: Uint8Array;
  private readonly unsent: Uint8Array[] = [];
  private readonly decoder = new TextDecoder();
  private received = '';

  constructor(readonly memory = new SharedArrayBuffer(HEAD_BYTES + PART_BYTES)) {
    this.head = new Int32Array(memory, 0, 2);
    this.body = new Uint8Array(memory, HEAD_BYTES);
  }

  /** The page queues `letter`, if any, and passes on the next part if there is room. Returns whether it did. */
  post(letter?: Letter): boolean {
    if (letter) this.unsent.push(new TextEncoder().encode(JSON.stringify(letter)));
    const next = this.unsent[0];
    if (!next || Atomics.load(this.head, LENGTH) > 0) return false;
    const isLast = next.length <= PART_BYTES;
    if (isLast) this.unsent.shift();
    else this.unsent[0] = next.subarray(PART_BYTES);
    this.body.set(next.subarray(0, PART_BYTES));
    Atomics.store(this.head, IS_LAST, Number(isLast));
    Atomics.store(this.head, LENGTH, Math.min(next.length, PART_BYTES));
    Atomics.notify(this.head, LENGTH);
    return true;
  }

  /** The worker takes a part, waiting up to `ms` for one. Returns the letter that it completes, if it does. */
  take(ms: number, onEmptied: () => void): Letter | undefined {
    Atomics.wait(this.head, LENGTH, 0, ms);
    const length = Atomics.load(this.head, LENGTH);
    if (length === 0) return undefined;
    const isLast = Atomics.load(this.head, IS_LAST) === 1;
    this.received += this.decoder.decode(this.body.slice(0, length), { stream: !isLast });
    Atomics.store(this.head, LENGTH, 0);
    onEmptied();
    if (!isLast) return undefined;
    const text = this.received;
    this.received = '';
    return JSON.parse(text) as Letter;
  }
}
