// Runs the Rust wallet. Whenever that waits for a node, the page's other calls are answered from inside the wait.

import load, { backup, call, mount, rescue, restore } from '../../generated/overdraft_web.js';
import moduleUrl from '../../generated/overdraft_web_bg.wasm';
import { Mailbox, type Letter, type Parcel, type Reply } from '../wallet/mailbox.js';
import type { Cause } from '../wallet/types.js';

declare const self: DedicatedWorkerGlobalScope;

/** After a reload, the last page's worker can hold the storage for a few seconds. */
const MOUNT_TRIES = 60;
const MOUNT_PAUSE_MS = 100;

const reply = (message: Reply): void => self.postMessage(message);
const loaded = load({ module_or_path: moduleUrl });
let mailbox: Mailbox | undefined;
let socket = { number: 0, isOpen: false, isSettled: true, frames: [] as string[] };
let hasCrashed = false;

function fail(id: number, thrown: unknown): void {
  if (typeof thrown === 'string') return reply({ call: id, cause: JSON.parse(thrown) as Cause });
  // The module stopped half way, so it must not be asked again. What it had not committed is rolled back on reload.
  hasCrashed = true;
  reply({ crashed: String(thrown) });
}

function answer(id: number, work: () => unknown): void {
  try {
    if (!hasCrashed) reply({ call: id, result: work() });
  } catch (thrown) {
    fail(id, thrown);
  }
  if (hasCrashed) throw new Error('the wallet has crashed');
}

function read(letter: Letter | undefined): void {
  if (!letter) return;
  if ('call' in letter) {
    const { ask } = letter;
    answer(letter.call, () =>
      typeof ask === 'string' ? { backup, rescue }[ask]() : JSON.parse(call(JSON.stringify(ask))),
    );
  } else if (letter.socket === socket.number) {
    if ('frame' in letter) socket.frames.push(letter.frame);
    else Object.assign(socket, { isOpen: letter.isOpen, isSettled: true });
  }
}

const readOne = (ms: number): void => read(mailbox?.take(ms, () => reply('emptied')));

function waitUntil(isDone: () => boolean, ms: number): void {
  const end = performance.now() + ms;
  while (!isDone() && performance.now() < end) readOne(end - performance.now());
}

function connect(url: string | null): void {
  socket = { number: socket.number + 1, isOpen: false, isSettled: url === null, frames: [] };
  reply({ socket: socket.number, connect: url });
}

const host = {
  connect(url: string, ms: number): boolean {
    connect(url);
    waitUntil(() => socket.isSettled, ms);
    if (!socket.isOpen) connect(null);
    return socket.isOpen;
  },
  disconnect: (): void => connect(null),
  isConnected: (): boolean => socket.isOpen,
  send: (text: string): void => reply({ send: text }),
  receive(ms: number): string | undefined {
    waitUntil(() => socket.frames.length > 0 || !socket.isOpen, ms);
    return socket.frames.shift();
  },
  sleep: (ms: number): void => waitUntil(() => false, ms),
  elapsed: (): number => performance.now(),
  now: (): number => Date.now(),
  downloaded: (share: number): void => reply({ downloaded: share }),
  panicked: (cause: string): void => console.error(cause),
};
Object.assign(self, { host });

async function mountPatiently(): Promise<void> {
  await loaded;
  for (let tries = 1; ; tries++) {
    try {
      return await mount();
    } catch (thrown) {
      if (tries === MOUNT_TRIES || !String(thrown).includes('Access Handle')) throw thrown;
      await new Promise((resolve) => setTimeout(resolve, MOUNT_PAUSE_MS));
    }
  }
}

self.onmessage = ({ data }: MessageEvent<Parcel>): void => {
  if (data === 'look') return readOne(0);
  if ('restore' in data) return answer(data.call, () => restore(new Uint8Array(data.restore)));
  mailbox = new Mailbox(data.mount);
  mountPatiently().then(
    () => reply({ call: data.call, result: null }),
    (thrown: unknown) => fail(data.call, thrown),
  );
};
