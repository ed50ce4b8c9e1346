// bench.ts SHOP-BACKUP PAYER-BACKUP: the figures of the phone wallet. `make bench BENCH=phone` prepares those.

import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { renderSVG } from 'uqr';
import { built, serveApp, terminal } from './harness/market.js';
import { Phone } from './harness/phone.js';

const RUNS = 7;
const [shopBackup = '', payerBackup = ''] = process.argv.slice(2);

function spread(values: number[]): string {
  const sorted = values.map(Math.round).sort((a, b) => a - b);
  return `${sorted[sorted.length >> 1]} ms (${sorted[0]} to ${sorted.at(-1)})`;
}

const files = readdirSync(built('web')).map((name) => readFileSync(join(built('web'), name)));
const size = (pack: (bytes: Buffer) => Buffer): string =>
  `${(files.reduce((sum, bytes) => sum + pack(bytes).length, 0) / 1e6).toFixed(2)} MB`;

const app = await serveApp();
const payer = terminal('payer');
await payer('restore', payerBackup);
const shop = await new Phone({ name: 'shop' }).open(app);
const eye = await new Phone({ name: 'customer' }).open('about:blank');
await shop.field('backup.restore').setInputFiles(shopBackup);
await shop.see('backup.restored');
await shop.context.close();

const [starts, verdicts] = [[], []] as [number[], number[]];
for (let run = 0; run < RUNS; run++) {
  await shop.open(app, true);
  await shop.page.locator('.keypad').waitFor();
  starts.push(
    Number(
      await (await shop.page.waitForFunction(() => performance.getEntriesByName('opened')[0]?.startTime)).jsonValue(),
    ),
  );
  await shop.charge('60');
  const { message } = await payer('pay', await shop.photo());
  await eye.page.setContent(renderSVG(message?.toUpperCase() ?? '', { ecc: 'M', border: 4 }));
  await shop.pointAt(eye);
  await shop.tap('sell.scan');
  await shop.see('verdict.accepted');
  verdicts.push(await shop.page.evaluate<number>(`performance.measure('sale', 'scanned', 'verdict').duration`));
  await shop.context.close();
}
await eye.context.close();

const rows = [
  ['the whole app, with gzip and with brotli', `${size(gzipSync)}, ${size(brotliCompressSync)}`],
  ['an offline start in a new browser, to the keypad', spread(starts)],
  ['from a scanned voucher to the verdict: the first after such a start', spread(verdicts)],
  ['taps for a sale at the shop, besides the amount', String(shop.taps / RUNS)],
];
console.log(['| measure | figure |', '|---|---|', ...rows.map((row) => `| ${row.join(' | ')} |`)].join('\n'));
