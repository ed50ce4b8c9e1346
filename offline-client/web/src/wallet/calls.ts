// Everything that the screens can ask of the wallet.

import { Bridge } from './bridge.js';
import { state } from './state.js';
import type * as T from './types.js';

/** The key is forgotten this long after it was last used. */
const UNLOCKED_MS = 5 * 60_000;

let bridge: Bridge;
let online: Promise<unknown> = Promise.resolve();
let lockAt = Infinity;
let lockTimer: number | undefined;

function ask<R>(group: string, what: string, values: object = {}): Promise<R> {
  if (Date.now() > lockAt) void lock();
  return bridge.ask({ [group]: { what, ...values } });
}

/** Calls that use the one socket take turns. All others are answered while they wait. */
function inTurn<R>(work: () => Promise<R>): Promise<R> {
  const result = online.then(work);
  online = result.catch(() => undefined);
  return result;
}

/** Reads the wallet's state anew, for every screen. */
export async function refresh(): Promise<void> {
  const identity = await ask<T.Identity | null>('start', 'identify');
  state.set({ identity });
  const midnight = new Date().setHours(0, 0, 0, 0);
  state.set({ status: identity ? await ask<T.Status | null>('records', 'status', { midnight }) : undefined });
}

/** `call`, with a refresh that its caller need not wait for. */
const changing = <R>(call: Promise<R>): Promise<R> => call.finally(() => void refresh().catch(() => undefined));

async function usingKey<R>(call: Promise<R>): Promise<R> {
  const result = await call;
  // Timers stand still while a phone sleeps, so each call checks the time too.
  lockAt = Date.now() + UNLOCKED_MS;
  clearTimeout(lockTimer);
  lockTimer = setTimeout(() => void lock(), UNLOCKED_MS);
  return result;
}

export function lock(): Promise<void> {
  lockAt = Infinity;
  return changing(ask('start', 'lock'));
}

export async function open(): Promise<void> {
  bridge = new Bridge({
    downloaded: (progress) => state.set({ progress }),
    crashed: (cause) => state.set({ halt: { key: 'boot.crashed', cause } }),
  });
  await bridge.mount();
  state.set({ identity: await ask('start', 'identify'), halt: undefined });
  requestAnimationFrame(() => performance.mark('opened'));
  await refresh();
}

export const hangUp = (): void => bridge.hangUp();

export const readWelcome = (text: string): Promise<T.Welcome> => ask('start', 'readWelcome', { text });
export const newPhrase = (): Promise<string> => ask('start', 'newPhrase');
export const checkSecret = (secret: T.Secret): Promise<string> => ask('start', 'checkSecret', { secret });
export const create = (welcome: string, secret: T.Secret, password: string): Promise<void> =>
  usingKey(inTurn(() => ask('start', 'create', { welcome, secret, password })));
export const restore = (file: ArrayBuffer): Promise<void> => inTurn(() => bridge.restore(file));
export const backup = (): Promise<Uint8Array<ArrayBuffer>> => bridge.ask('backup');
export const rescue = (): Promise<Uint8Array<ArrayBuffer>> => inTurn(() => bridge.ask('rescue'));
export const erase = (): Promise<void> => inTurn(() => ask('start', 'erase'));
export const unlock = (password: string): Promise<void> => changing(usingKey(ask('start', 'unlock', { password })));
export const changePassword = (old: string, fresh: string): Promise<void> => ask('start', 'changePassword', { old, new: fresh });

export const request = (amount: T.Money, memo: string): Promise<T.Request> => ask('selling', 'request', { amount, memo });
export const requestRefund = (sale: string, amount: T.Money, memo: string): Promise<T.Request> =>
  ask('selling', 'requestRefund', { sale, amount, memo });
export const accept = (text: string, request: string | null, force: boolean): Promise<T.Verdict> =>
  changing(ask('selling', 'accept', { text, request, force }));
export const taken = (text: string): Promise<T.TakenSale | null> => ask('selling', 'taken', { text });
export const shown = (id: string): Promise<void> => ask('selling', 'shown', { id });
export const cash = (text: string): Promise<void> => changing(ask('selling', 'cash', { text }));

export const read = (text: string): Promise<T.Review> => ask('signing', 'read', { text });
export const offerLoan = (terms: { to: string; amount: T.Money; days: number; interest: T.Money | null; onlyPayee: string | null }): Promise<T.Review> =>
  ask('signing', 'offerLoan', terms);
export const invite = (terms: { to: string; limit: T.Money; days: number }): Promise<T.Review> => ask('signing', 'invite', terms);
export const sign = (review: number): Promise<string | null> => changing(usingKey(ask('signing', 'sign', { review })));

export const history = (most: number): Promise<{ rows: T.Entry[]; total: number }> => ask('records', 'history', { most });
export const details = (id: string): Promise<T.Details> => ask('records', 'details', { id });
export const done = (reference: string): Promise<number | null> => ask('records', 'done', { reference });
export const csv = (): Promise<string> => ask('records', 'csv');

export const settings = (): Promise<T.Settings> => ask('settings', 'get');
export const setPolicy = (policy: T.Policy): Promise<unknown> => changing(ask('settings', 'setPolicy', policy));
export const setContact = (contact: { address: string; name: string; isTrusted: boolean }): Promise<unknown> =>
  changing(ask('settings', 'setContact', contact));
export const removeContact = (address: string): Promise<unknown> => changing(ask('settings', 'removeContact', { address }));
export const setNodes = (nodes: string[]): Promise<unknown> => changing(ask('settings', 'setNodes', { nodes }));
export const readAmount = (text: string, decimal: string): Promise<T.Money> => ask('settings', 'readAmount', { text, decimal });
export const checkSpending = (account: string | null, amount: T.Money): Promise<T.Spending> =>
  ask('settings', 'checkSpending', { account, amount });

function travel(what: string, values: object): Promise<T.Synced> {
  return inTurn(async () => {
    state.set({ progress: 0 });
    try {
      return await ask<T.Synced>('online', what, values);
    } finally {
      await refresh().finally(() => state.set({ progress: undefined }));
    }
  });
}

export const sync = (clockIsRight: boolean): Promise<T.Synced> => travel('sync', { clockIsRight });
export const perform = (deed: T.Deed, reference: string): Promise<T.Synced> => travel('do', { deed, reference });
