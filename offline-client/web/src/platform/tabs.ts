// One tab at a time has the wallet. An installed app is one more tab, and the page that installed it stays open.

import { state } from '../wallet/state.js';

const NAME = 'overdraft wallet';
/** The page before a reload may take this long to let go. */
const GRACE_MS = 700;

/** A tab that is out of sight lets go when it is asked. One in sight does so only if the user insists. */
type Plea = 'ask' | 'insist';

/** Resolves once no other tab has the wallet. It keeps them out until one of them has a better claim. */
export function claimWallet(): Promise<void> {
  const channel = new BroadcastChannel(NAME);
  const plead = (plea: Plea): void => channel.postMessage(plea);
  const askIfSeen = (): void => void (document.hidden || plead('ask'));
  return new Promise((resolve, reject) => {
    const waiting = setTimeout(() => {
      state.set({ halt: { key: 'boot.otherTab' }, takeOver: () => plead('insist') });
      document.addEventListener('visibilitychange', askIfSeen);
      askIfSeen();
    }, GRACE_MS);
    const hold = (): Promise<never> => {
      clearTimeout(waiting);
      document.removeEventListener('visibilitychange', askIfSeen);
      state.set({ takeOver: undefined });
      // A reload ends the worker and gives up the lock, and then waits behind whoever has asked.
      channel.onmessage = ({ data }: MessageEvent<Plea>): void => {
        if (data === 'insist' || document.hidden) location.reload();
      };
      resolve();
      return new Promise(() => undefined);
    };
    navigator.locks.request(NAME, hold).catch(reject);
  });
}
