// When the wallet goes online by itself.

import { navigation } from '../parts/navigation.js';
import * as wallet from './calls.js';
import { catchUp } from './doing.js';
import { state } from './state.js';

const LOOK_MS = 1_000;
const RETRY_MS = 30_000;
const FRESH_MS = 5 * 60_000;

let dueAt = 0;
let running: Promise<void> | undefined;

async function run(clockIsRight: boolean): Promise<void> {
  dueAt = performance.now() + FRESH_MS;
  try {
    const { cashed, warnings, needs_key: needsKey } = await wallet.sync(clockIsRight);
    state.set({ syncFailure: undefined, syncWarnings: warnings, needsKey, ...(cashed !== '0' && { cashed }) });
    await catchUp();
  } catch (syncFailure) {
    dueAt = Math.min(dueAt, performance.now() + RETRY_MS);
    state.set({ syncFailure });
  }
}

/** Syncs now, or joins the sync that is under way. */
export function syncNow(clockIsRight = false): Promise<void> {
  if (running && clockIsRight) return running.then(() => syncNow(true));
  return (running ??= run(clockIsRight).finally(() => (running = undefined)));
}

/** Syncs as soon as there is a connection and the user is between two tasks. */
export function syncSoon(): void {
  dueAt = 0;
}

export function keepSyncing(): void {
  addEventListener('online', syncSoon);
  addEventListener('offline', wallet.hangUp);
  document.addEventListener('visibilitychange', () => {
    if (document.hidden || state.value.halt) return;
    if (Date.now() - (state.value.status?.snapshot_time ?? 0) > FRESH_MS) syncSoon();
    void wallet.refresh();
  });
  setInterval(() => {
    // A sync between a request and its voucher can lower that sale's guarantee, so none starts then.
    const isFree = navigation.value.stack.length === 0 && !document.hidden && !state.value.halt;
    if (state.value.identity && navigator.onLine && isFree && performance.now() >= dueAt) void syncNow();
  }, LOOK_MS);
}
