// Filming a moving code, for another phone's camera.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { prepareZXingModule, readBarcodes } from 'zxing-wasm/reader';

/** The camera's file plays at 30 frames a second, and a moving code at 5. */
const FRAMES_FOR_EACH_LINE = 6;

// Left to itself, the library would fetch this file from a stranger's host.
const reader = readFileSync(createRequire(import.meta.url).resolve('zxing-wasm/reader/zxing_reader.wasm'));
prepareZXingModule({ overrides: { wasmBinary: new Uint8Array(reader).buffer } });

/**
 * A film that shows each of `lines`, made of the JPEG pictures that `shoot` takes.
 * It reads each picture, since no count of them is sure to hold every line on a machine of any speed.
 */
export async function filmOf(lines: string[], shoot: () => Promise<Buffer>, patienceMs: number): Promise<Buffer> {
  const missing = new Set(lines.map((line) => line.toUpperCase()));
  const frames: Buffer[] = [];
  const deadline = Date.now() + patienceMs;
  while (missing.size > 0) {
    assert.ok(Date.now() < deadline, `${missing.size} of the ${lines.length} lines of a moving code were never shown`);
    const picture = await shoot();
    const [code] = await readBarcodes(picture, { formats: ['QRCode'] });
    if (code && missing.delete(code.text)) frames.push(...Array<Buffer>(FRAMES_FOR_EACH_LINE).fill(picture));
  }
  return Buffer.concat(frames);
}
