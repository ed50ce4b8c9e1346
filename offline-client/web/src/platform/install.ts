// Installing the app for use with no connection, and updating it.

import { state } from '../wallet/state.js';
import { ScreenError } from '../words/explain.js';

const UPDATE_EVERY_MS = 60 * 60_000;
const RELOADED = 'reloaded for isolation';

function offerUpdate({ waiting }: ServiceWorkerRegistration): void {
  if (waiting && navigator.serviceWorker.controller) state.set({ applyUpdate: () => waiting.postMessage('now') });
}

/** Resolves once one version is stored whole. */
async function register(): Promise<void> {
  const registration = await navigator.serviceWorker.register('service-worker.js');
  const look = (): void => void registration.update().catch(() => undefined);
  addEventListener('online', look);
  setInterval(look, UPDATE_EVERY_MS);
  return new Promise((resolve, reject) => {
    const follow = (worker: ServiceWorker | null): void =>
      worker?.addEventListener('statechange', () => {
        offerUpdate(registration);
        if (worker.state === 'activated') resolve();
        if (worker.state === 'redundant') reject(new Error('the app could not be stored'));
      });
    registration.addEventListener('updatefound', () => follow(registration.installing));
    follow(registration.installing ?? registration.waiting);
    offerUpdate(registration);
    if (registration.active) resolve();
  });
}

/** Resolves once the first version has taken the page over, which is no update. */
async function controlled(): Promise<void> {
  const { active } = await navigator.serviceWorker.ready;
  if (active?.state !== 'activated') await new Promise((resolve) => active?.addEventListener('statechange', resolve));
}

/** Resolves once the app works with no connection. Where the host sends no headers of its own, that takes a reload. */
export async function install(): Promise<void> {
  const installed = register();
  if (navigator.serviceWorker.controller) installed.catch(() => undefined);
  else await installed.then(controlled);
  // The old version's files are gone by then. Only the tab with the wallet can ask for that, and only between sales.
  navigator.serviceWorker.addEventListener('controllerchange', () => location.reload());
  const hasReloaded = sessionStorage.getItem(RELOADED) !== null;
  sessionStorage.removeItem(RELOADED);
  if (crossOriginIsolated) return;
  if (hasReloaded) throw new ScreenError('unfit.old');
  sessionStorage.setItem(RELOADED, '');
  location.reload();
  return new Promise(() => undefined);
}

/** Asks the browser never to clear the wallet to make room. */
export async function askToPersist(): Promise<void> {
  state.set({ isPersistent: await navigator.storage.persist().catch(() => false) });
}

/** Whether this is Safari, from which the page can be added to the Home Screen. */
export const isSafariTab = (): boolean => (navigator as { standalone?: boolean }).standalone === false;

/** An iPhone starts an installed app at its manifest's address. With none, it keeps the page's, and so the invitation. */
export function keepLinkOnInstalling(): void {
  if (isSafariTab()) document.querySelector('link[rel=manifest]')?.setAttribute('href', 'here.webmanifest');
}
