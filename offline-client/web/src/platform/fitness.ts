// Whether this browser can keep a wallet, and why not.

import { runAlone } from '../wallet/jobs.js';

/** Why it cannot. Each has a sentence that says what to do. */
export type Unfit = 'insecure' | 'framed' | 'inApp' | 'private' | 'old';

const IN_APP = /; wv\)|\b(FBAN|FBAV|Instagram|MicroMessenger|Line)\//;

/** Whether the page is inside another app, whose storage that app may clear, and which no other browser can read. */
export function isInApp(): boolean {
  const { userAgent, standalone } = navigator as Navigator & { standalone?: boolean };
  const isBareWebKit = /iPhone|iPad/.test(userAgent) && !userAgent.includes('Safari/') && !standalone;
  return isBareWebKit || IN_APP.test(userAgent);
}

const succeeds = (work: () => Promise<unknown>): Promise<boolean> =>
  Promise.resolve()
    .then(work)
    .then(
      () => true,
      () => false,
    );

async function lack(): Promise<Unfit | undefined> {
  if (!('locks' in navigator) || typeof navigator.storage?.getDirectory !== 'function') return 'old';
  const keepsFiles = 'serviceWorker' in navigator && (await succeeds(() => navigator.storage.getDirectory()));
  if (!keepsFiles) return 'private';
  return (await runAlone<boolean>('try the storage')) ? undefined : 'old';
}

/** What is wrong, if anything. A browser that has a wallet already has passed the slower trials. */
export async function unfitness(hasWallet: boolean): Promise<Unfit | undefined> {
  // In another site's frame, that site could trick the user into a tap.
  if (top !== self) return 'framed';
  if (!isSecureContext) return 'insecure';
  const lacking = hasWallet ? undefined : await lack();
  return lacking && (isInApp() ? 'inApp' : lacking);
}
