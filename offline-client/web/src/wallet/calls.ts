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

type Call = T.Ask['call'];
type Arguments<C extends Call> = Omit<Extract<T.Ask, { call: C }>, 'call'>;

/** Calls a function of the wallet. Its arguments and its answer have the types that it has in Rust. */
function ask<C extends Call>(call: C, values: Arguments<C>): Promise<T.Answers[C]> {
  if (Date.now() > lockAt) void lock();
  return bridge.ask({ call, ...values } as T.Ask);
}

/** Calls that use the one socket take turns. All others are answered while they wait. */
function inTurn<R>(work: () => Promise<R>): Promise<R> {
  const result = online.then(work);
  online = result.catch(() => undefined);
  return result;
}

/** Reads the wallet's state anew, for every screen. */
export async function refresh(): Promise<void> {
  const identity = await ask('identify', {});
  state.set({ identity });
  const midnight = new Date().setHours(0, 0, 0, 0);
  state.set({ status: identity ? await ask('status', { midnight }) : undefined });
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

export function lock(): Promise<unknown> {
  lockAt = Infinity;
  return changing(ask('lock', {}));
}

export async function open(): Promise<void> {
  bridge = new Bridge({
    downloaded: (progress) => state.set({ progress }),
    crashed: (cause) => state.set({ halt: { key: 'boot.crashed', cause } }),
  });
  await bridge.mount();
  state.set({ identity: await ask('identify', {}), halt: undefined });
  requestAnimationFrame(() => performance.mark('opened'));
  await refresh();
}

export const hangUp = (): void => bridge.hangUp();

export const readWelcome = (text: string): Promise<T.WelcomeView> => ask('read_welcome', { text });
export const newPhrase = (): Promise<string> => ask('new_phrase', {});
export const checkSecret = (secret: T.Secret): Promise<T.FoundKey> => ask('check_secret', { secret });
export const shortestPassword = (): Promise<number> => ask('shortest_password', {});
export const create = (link: string, secret: T.Secret, password: string): Promise<unknown> =>
  usingKey(inTurn(() => ask('create', { link, secret, password })));
export const restore = (file: ArrayBuffer): Promise<void> => inTurn(() => bridge.restore(file));
export const backup = (): Promise<Uint8Array<ArrayBuffer>> => bridge.ask('backup');
export const rescue = (): Promise<Uint8Array<ArrayBuffer>> => inTurn(() => bridge.ask('rescue'));
export const erase = (): Promise<unknown> => inTurn(() => ask('erase', {}));
export const unlock = (password: string): Promise<unknown> => changing(usingKey(ask('unlock', { password })));
export const changePassword = (old: string, fresh: string): Promise<unknown> => ask('change_password', { old, fresh });

export const request = (amount: T.Money, memo: string): Promise<T.Asking> => ask('request', { amount, memo });
export const requestRefund = (sale: string, amount: T.Money, memo: string): Promise<T.Asking> =>
  ask('request_refund', { sale, amount, memo });
export const accept = (text: string, request: string | null, force: boolean): Promise<T.VerdictView> =>
  changing(ask('accept', { text, request, force }));
export const noteShown = (id: string): Promise<unknown> => ask('note_shown', { id });
export const cash = (text: string): Promise<unknown> => changing(ask('cash', { text }));

export const reviewScanned = (text: string): Promise<T.Reviewed> => ask('review_scanned', { text });
export const reviewLoan = (terms: Arguments<'review_loan'>): Promise<T.Reviewed> => ask('review_loan', terms);
export const reviewInvitation = (terms: Arguments<'review_invitation'>): Promise<T.Reviewed> =>
  ask('review_invitation', terms);
export const sign = (number: number): Promise<string | null> => changing(usingKey(ask('sign', { number })));

export const history = (most: number): Promise<T.HistoryView> => ask('history', { most });
export const details = (id: string): Promise<T.RecordDetails> => ask('details', { id });
export const csv = (): Promise<string> => ask('csv', {});

export const settings = (): Promise<T.SettingsView> => ask('settings', {});
export const setLimits = (limits: T.Limits): Promise<unknown> => changing(ask('set_limits', { limits }));
export const setContact = (contact: Arguments<'set_contact'>): Promise<unknown> =>
  changing(ask('set_contact', contact));
export const removeContact = (address: string): Promise<unknown> => changing(ask('remove_contact', { address }));
export const followHabits = (isOn: boolean): Promise<unknown> => changing(ask('follow_habits', { is_on: isOn }));
export const handBack = (address: string): Promise<unknown> => changing(ask('hand_back', { address }));
export const setNodes = (nodes: string[]): Promise<unknown> => changing(ask('set_nodes', { nodes }));
export const readAmount = (text: string, decimal: string): Promise<T.Money> => ask('read_amount', { text, decimal });
export const readParty = (text: string): Promise<T.Who> => ask('read_party', { text });

/** Runs a call that goes online, and shows its progress meanwhile. */
function goOnline<R>(call: () => Promise<R>): Promise<R> {
  return inTurn(async () => {
    state.set({ progress: 0 });
    try {
      return await call();
    } finally {
      await refresh().finally(() => state.set({ progress: undefined }));
    }
  });
}

export const sync = (clockIsRight: boolean): Promise<T.Synced> =>
  goOnline(() => ask('sync', { clock_is_right: clockIsRight }));
export const checkAction = (action: T.OnlineAction): Promise<T.Spending> => ask('check_action', { action });
export const perform = (action: T.OnlineAction, reference: string): Promise<number> =>
  goOnline(() => ask('perform', { action, reference }));
export const performed = (reference: string): Promise<number | null> => ask('performed', { reference });
