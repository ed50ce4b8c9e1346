// Files that leave the phone, and the few settings that belong to the device and not to the wallet.

/** These belong to the wallet that is on the device, and go with it. */
export const OF_WALLET = ['has wallet', 'alerts', 'money', 'own name', 'last terms', 'cash action'] as const;

type Setting = 'language' | 'storage warning seen' | (typeof OF_WALLET)[number];

export function recall(name: Setting): string | null {
  try {
    return localStorage.getItem(name);
  } catch {
    // A browser that keeps nothing for this site is told so, which takes a language.
    return null;
  }
}

export function remember(name: Setting, value: string): void {
  try {
    localStorage.setItem(name, value);
  } catch {
    // With no room it is asked for again, which loses nothing.
  }
}

export function recallJson<T>(name: Setting): T | null {
  try {
    return JSON.parse(recall(name) || 'null') as T | null;
  } catch {
    return null;
  }
}

const TYPES = { csv: 'text/csv', txt: 'text/plain', db: 'application/octet-stream' };

/** A file whose name has today's date, and the time, so that a later one does not replace it. */
export function dated(contents: BlobPart, name: string, ending: keyof typeof TYPES): File {
  const now = new Date();
  const parts = [now.getFullYear(), now.getMonth() + 1, now.getDate(), now.getHours(), now.getMinutes()];
  const stamp = parts.map((part) => String(part).padStart(2, '0')).join('-');
  return new File([contents], `${name}-${stamp}.${ending}`, { type: TYPES[ending] });
}

export const canShare = (file: File): boolean => !!navigator.canShare?.({ files: [file] });

/** Offers `file` on the share sheet. Chrome says that it can share any file, and then refuses kinds that it does not list. */
export async function share(file: File): Promise<'shared' | 'cancelled' | 'refused'> {
  try {
    await navigator.share({ files: [file] });
    return 'shared';
  } catch (cause) {
    return (cause as Error).name === 'AbortError' ? 'cancelled' : 'refused';
  }
}

/** Starts a download. A page cannot tell whether that ends in a file. */
export function download(file: File): void {
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement('a'), { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export async function isSame(one: Blob, other: Blob): Promise<boolean> {
  if (one.size !== other.size) return false;
  const theirs = new Uint8Array(await other.arrayBuffer());
  return new Uint8Array(await one.arrayBuffer()).every((byte, place) => byte === theirs[place]);
}

/** Takes the files that other apps have shared with this one. */
export async function takeShared(): Promise<Blob[]> {
  if (!(await caches.has(SHARED_CACHE))) return [];
  const answers = await (await caches.open(SHARED_CACHE)).matchAll();
  const files = await Promise.all(answers.map(async (answer) => new Blob([await answer.arrayBuffer()])));
  await caches.delete(SHARED_CACHE);
  return files;
}

/** The text of a file, as editors on any system save it. */
export async function textOf(file: Blob): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const order = { 0xff: 'utf-16le', 0xfe: 'utf-16be' }[bytes[0] ?? 0];
  return new TextDecoder(order ?? 'utf-8').decode(bytes);
}
