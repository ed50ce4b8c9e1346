// Runs the Rust wallet. Whenever that waits for a node, the page's other calls are answered from inside the wait.

import load, { backup, call, mount, rescue, restore, stretch } from '../../generated/overdraft_web.js';
import moduleUrl from '../../generated/overdraft_web_bg.wasm';
import { Mailbox, type Letter, type Parcel, type Question, type Reply, type Stretching } from '../wallet/mailbox.js';
import type { Cause } from '../wallet/types.js';

declare const self: DedicatedWorkerGlobalScope;

/** After a reload, the last page's worker can hold the storage for a few seconds. */
const MOUNT_TRIES = 60;
const MOUNT_PAUSE_MS = 100;

const reply = (message: Reply): void => self.postMessage(message);
const loadModule = (): Promise<unknown> => load({ module_or_path: moduleUrl });
let mailbox: Mailbox | undefined;
let socket = { number: 0, isOpen: false, isSettled: true, frames: [] as string[] };
let hasCrashed = false;
/** While another worker stretches a password: its answer, once that has come. */
let stretching: { key?: number[] | null } | undefined;
/** Calls wait meanwhile, or a whole sync could start inside an unlock, and hold that up. */
const calls: { call: number; ask: Question }[] = [];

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

function answerCalls(): void {
  while (!stretching) {
    const next = calls.shift();
    if (!next) return;
    const { ask } = next;
    answer(next.call, () =>
      typeof ask === 'string' ? { backup, rescue }[ask]() : JSON.parse(call(JSON.stringify(ask))),
    );
  }
}

function read(letter: Letter | undefined): void {
  if (!letter) return;
  if ('call' in letter) {
    calls.push(letter);
    answerCalls();
  } else if ('stretched' in letter) {
    if (stretching) stretching.key = letter.stretched;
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
  offsetAt: (ms: number): number => -60_000 * (new Date(ms).getTimezoneOffset() || 0),
  stretch(...[password, salt, ...costs]: Stretching): Uint8Array | undefined {
    const own: typeof stretching = (stretching = {});
    // These are views of the module's whole memory.
    reply({ stretch: [password.slice(), salt.slice(), ...costs] });
    waitUntil(() => own.key !== undefined, Infinity);
    stretching = undefined;
    return own.key ? Uint8Array.from(own.key) : undefined;
  },
  downloaded: (share: number): void => reply({ downloaded: share }),
  panicked: (cause: string): void => console.error(cause),
};
Object.assign(self, { host });

/** Each browser has its own words for storage that is still held, so any failure of the storage is waited out. */
const isTheStorages = (thrown: unknown): boolean =>
  typeof thrown === 'string' && (JSON.parse(thrown) as Cause).code === 'storage_failed';

/** Whether a file can be written as the wallet's database needs. Older browsers have handles that answer late. */
async function canStore(): Promise<boolean> {
  const folder = await navigator.storage.getDirectory();
  const name = `trial ${crypto.randomUUID()}`;
  const handle = await (await folder.getFileHandle(name, { create: true })).createSyncAccessHandle();
  const isDirect = typeof handle.getSize() === 'number';
  await Promise.resolve(handle.close());
  await folder.removeEntry(name);
  return isDirect;
}

async function stretchHere(inputs: Stretching): Promise<number[] | null> {
  await loadModule();
  const key = stretch(...inputs);
  return key ? [...key] : null;
}

const conclude = (job: Promise<unknown>): void => void job.catch(() => null).then((result) => self.postMessage(result));

async function mountPatiently(): Promise<void> {
  await loadModule();
  for (let tries = 1; ; tries++) {
    try {
      return await mount();
    } catch (thrown) {
      if (tries === MOUNT_TRIES || !isTheStorages(thrown)) throw thrown;
      await new Promise((resolve) => setTimeout(resolve, MOUNT_PAUSE_MS));
    }
  }
}

self.onmessage = ({ data }: MessageEvent<Parcel>): void => {
  if (data === 'look') return readOne(0);
  if (data === 'try the storage') return conclude(canStore());
  if ('stretch' in data) return conclude(stretchHere(data.stretch));
  if ('restore' in data) return answer(data.call, () => restore(new Uint8Array(data.restore)));
  mailbox = new Mailbox(data.mount);
  mountPatiently().then(
    () => reply({ call: data.call, result: null }),
    (thrown: unknown) => fail(data.call, thrown),
  );
};
