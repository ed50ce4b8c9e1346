// Keeps one whole version of the app for use with no connection. A new version waits until the page asks for it.

declare const self: ServiceWorkerGlobalScope;

const PREFIX = `overdraft ${self.registration.scope} `;
const CACHE = PREFIX + VERSION;

const addressOf = (name: string): string => new URL(name === 'index.html' ? './' : name, self.registration.scope).href;

/** A file that is missing, or is of another version, fails the whole installation. */
async function install(): Promise<void> {
  const cache = await caches.open(CACHE);
  const keep = async ([name, integrity]: [string, string]): Promise<void> => {
    const response = await fetch(addressOf(name), { integrity, cache: 'no-cache' });
    const type = name.endsWith('.wasm') ? 'application/wasm' : (response.headers.get('Content-Type') ?? '');
    // A static host may send none of these headers.
    await cache.put(
      addressOf(name),
      new Response(await response.blob(), { headers: { ...HEADERS, 'Content-Type': type } }),
    );
  };
  await Promise.all(Object.entries(FILES).map(keep));
}

async function activate(): Promise<void> {
  const old = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(old.map((name) => caches.delete(name)));
  await self.clients.claim();
}

/** Keeps the files that another app has shared with this one, for the page to offer. */
async function keepShared(request: Request): Promise<Response> {
  const cache = await caches.open(SHARED_CACHE);
  for (const file of (await request.formData()).getAll('files'))
    await cache.put(addressOf(`shared/${crypto.randomUUID()}`), new Response(file));
  return Response.redirect(self.registration.scope, 303);
}

async function serve(request: Request): Promise<Response> {
  if (request.method === 'POST' && request.url === addressOf('shared')) return keepShared(request);
  const address = request.url.replace(/([?#]|%23).*/, '').replace(/\/index\.html$/, '/');
  return (await caches.match(address, { cacheName: CACHE })) ?? fetch(request);
}

self.addEventListener('install', (event) => event.waitUntil(install()));
self.addEventListener('activate', (event) => event.waitUntil(activate()));
self.addEventListener('fetch', (event) => event.respondWith(serve(event.request)));
self.addEventListener('message', () => void self.skipWaiting());

export {};
