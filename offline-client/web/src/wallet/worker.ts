// Starting the wallet's worker, and starting it again if the browser has taken its storage away.

import { Bridge, WalletError } from './bridge.js';
import { state } from './state.js';

/** Storage that fails again this soon has a fault that a new worker will not mend. */
const BETWEEN_RESTARTS_MS = 10_000;

interface Running {
  bridge: Bridge;
  mounted: Promise<void>;
  since: number;
}

let running: Running | undefined;

const codeOf = (thrown: unknown): string | undefined =>
  thrown instanceof WalletError ? thrown.reason.code : undefined;

function start(since: number): Running {
  const bridge = new Bridge({
    downloaded: (progress) => state.set({ progress }),
    crashed: (cause) => state.set({ halt: { key: 'boot.crashed', cause } }),
  });
  // A damaged wallet does not open, and its worker must still answer, to repair it.
  const mounted = bridge.mount().catch((cause: unknown) => {
    if (codeOf(cause) !== 'damaged') throw cause;
    state.set({ isDamaged: true });
  });
  return { bridge, mounted, since };
}

async function attempt<T>({ bridge, mounted }: Running, work: (bridge: Bridge) => Promise<T>): Promise<T> {
  await mounted;
  return work(bridge).catch((cause: unknown) => {
    if (codeOf(cause) === 'damaged') state.set({ isDamaged: true });
    throw cause;
  });
}

/**
 * Runs `work` once the wallet is open. A browser may close the files of a page in the background. What then fails has
 * changed nothing, so it is tried once more with a new worker.
 */
export async function withWorker<T>(work: (bridge: Bridge) => Promise<T>): Promise<T> {
  const first = (running ??= start(-Infinity));
  await first.mounted;
  try {
    return await attempt(first, work);
  } catch (cause) {
    const isReplaced = running !== first;
    if (!isReplaced && (codeOf(cause) !== 'storage_failed' || performance.now() < first.since + BETWEEN_RESTARTS_MS))
      throw cause;
    if (!isReplaced) {
      first.bridge.close();
      running = start(performance.now());
    }
    return attempt(running, work);
  }
}

export const hangUp = (): void => running?.bridge.hangUp();
