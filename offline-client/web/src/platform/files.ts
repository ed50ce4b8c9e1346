// Files that leave the phone, and the few settings that belong to the device and not to the wallet.

type Setting = 'language' | 'backed up' | 'storage warning seen';

export const recall = (name: Setting): string | null => localStorage.getItem(name);

export function remember(name: Setting, value: string): void {
  try {
    localStorage.setItem(name, value);
  } catch {
    // With no room it is asked for again, which loses nothing.
  }
}

/** Saves `contents` as a download whose name has today's date. */
export function save(contents: BlobPart, name: string, ending: string): void {
  const now = new Date();
  const day = [now.getFullYear(), now.getMonth() + 1, now.getDate()]
    .map((part) => String(part).padStart(2, '0'))
    .join('-');
  const href = URL.createObjectURL(
    new Blob([contents], { type: ending === 'csv' ? 'text/csv' : 'application/octet-stream' }),
  );
  Object.assign(document.createElement('a'), { href, download: `${name}-${day}.${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The text of a file, as editors on any system save it. */
export async function textOf(file: Blob): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const order = { 0xff: 'utf-16le', 0xfe: 'utf-16be' }[bytes[0] ?? 0];
  return new TextDecoder(order ?? 'utf-8').decode(bytes);
}
