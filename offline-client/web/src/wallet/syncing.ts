// When the wallet goes online by itself.

import { useEffect } from 'preact/hooks';
import * as wallet from './calls.js';
import { catchUp } from './doing.js';
import { state } from './state.js';
import { hangUp } from './worker.js';

const LOOK_MS = 1_000;
const RETRY_MS = 30_000;
const FRESH_MS = 5 * 60_000;

let dueAt = 0;
let running: Promise<void> | undefined;
/** When each screen that waits for a voucher was opened. */
const waits = new Set<{ since: number }>();

async function run(): Promise<void> {
  dueAt = performance.now() + FRESH_MS;
  try {
    const { warnings, needs_key: needsKey } = await wallet.sync();
    state.set({ syncFailure: undefined, syncWarnings: warnings, needsKey });
    await catchUp();
  } catch (syncFailure) {
    dueAt = Math.min(dueAt, performance.now() + RETRY_MS);
    state.set({ syncFailure });
  }
}

/** Syncs now, or joins the sync that is under way. */
export function syncNow(): Promise<void> {
  return (running ??= run().finally(() => (running = undefined)));
}

/** Syncs as soon as there is a connection, and no sale is half made. */
export function syncSoon(): void {
  dueAt = 0;
}

/** A sync between a request and its voucher can lower that sale's guarantee, so none starts while this screen is new. */
export function useWaitForVoucher(): void {
  useEffect(() => {
    const wait = { since: performance.now() };
    waits.add(wait);
    return () => void waits.delete(wait);
  }, []);
}

export function keepSyncing(): void {
  addEventListener('online', syncSoon);
  addEventListener('offline', hangUp);
  document.addEventListener('visibilitychange', () => {
    if (state.value.halt) return;
    if (document.hidden) return void wallet.lockAllButSmallPayments().catch(() => undefined);
    if (Date.now() - (state.value.status?.snapshot_time ?? 0) > FRESH_MS) syncSoon();
    // Timers stand still while a phone sleeps.
    wallet.refreshSoon();
  });
  setInterval(() => {
    const { identity, halt, isDamaged } = state.value;
    const now = performance.now();
    const isSelling = [...waits].some(({ since }) => now < since + FRESH_MS);
    const isFree = !isSelling && !document.hidden && !halt && !isDamaged;
    if (identity && navigator.onLine && isFree && !running && now >= dueAt) void syncNow();
  }, LOOK_MS);
}
