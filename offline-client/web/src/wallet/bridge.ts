// The page's end of the worker: calls, and the socket that it keeps on the worker's behalf.

import { runAlone } from './jobs.js';
import { Mailbox, type Letter, type Parcel, type Question, type Reply } from './mailbox.js';
import type { Cause } from './types.js';

/** A call that the wallet has refused. */
export class WalletError extends Error {
  constructor(readonly reason: Cause) {
    super(reason.code);
  }
}

export interface Listener {
  downloaded(share: number): void;
  crashed(cause: string): void;
}

export class Bridge {
  private readonly worker = new Worker(WORKER_URL);
  private readonly mailbox = new Mailbox();
  private readonly waiting = new Map<number, { resolve(result: never): void; reject(failure: WalletError): void }>();
  private calls = 0;
  private socket: WebSocket | undefined;

  constructor(private readonly listener: Listener) {
    this.worker.onmessage = ({ data }: MessageEvent<Reply>): void => this.hear(data);
    this.worker.onerror = (event): void => listener.crashed(event.message);
  }

  mount(): Promise<void> {
    return this.expect((call) => this.hand({ call, mount: this.mailbox.memory }));
  }

  restore(file: ArrayBuffer): Promise<void> {
    return this.expect((call) => this.hand({ call, restore: file }));
  }

  ask<T>(ask: Question): Promise<T> {
    return this.expect((call) => this.post({ call, ask }));
  }

  /** Ends the socket at once, where the browser would wait for it to time out. */
  hangUp(): void {
    this.socket?.onclose?.(new CloseEvent('close'));
    this.socket?.close();
  }

  /** Ends the worker. What it has not committed is rolled back, and the calls that wait for it fail. */
  close(): void {
    this.worker.terminate();
    this.socket?.close();
    this.waiting.forEach(({ reject }) => reject(new WalletError({ code: 'wallet_busy' })));
    this.waiting.clear();
  }

  private expect<T>(send: (call: number) => void): Promise<T> {
    return new Promise((resolve, reject) => {
      this.waiting.set(++this.calls, { resolve, reject });
      send(this.calls);
    });
  }

  private hand(parcel: Parcel): void {
    this.worker.postMessage(parcel);
  }

  private post(letter?: Letter): void {
    if (this.mailbox.post(letter)) this.hand('look');
  }

  private connect(number: number, url: string | null): void {
    this.socket?.close();
    this.socket = undefined;
    if (url === null) return;
    const closed = (): void => this.post({ socket: number, isOpen: false });
    try {
      this.socket = Object.assign(new WebSocket(url), {
        onopen: () => this.post({ socket: number, isOpen: true }),
        onmessage: ({ data }: MessageEvent<unknown>) => this.post({ socket: number, frame: String(data) }),
        onclose: closed,
      });
    } catch {
      closed();
    }
  }

  private hear(reply: Reply): void {
    if (reply === 'emptied') return this.post();
    if ('socket' in reply) return this.connect(reply.socket, reply.connect);
    if ('downloaded' in reply) return this.listener.downloaded(reply.downloaded);
    if ('crashed' in reply) return this.listener.crashed(reply.crashed);
    if ('stretch' in reply) return void runAlone<number[]>(reply).then((stretched) => this.post({ stretched }));
    if ('send' in reply) return this.socket?.readyState === WebSocket.OPEN ? this.socket.send(reply.send) : undefined;
    const caller = this.waiting.get(reply.call);
    this.waiting.delete(reply.call);
    if ('cause' in reply) caller?.reject(new WalletError(reply.cause));
    else caller?.resolve(reply.result as never);
  }
}
