// bench.ts SHOP-BACKUP PAYER-BACKUP: the figures of the phone wallet. `make bench BENCH=phone` prepares those.

import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { renderSVG } from 'uqr';
import { built, serveApp, terminal } from './harness/market.js';
import { Phone } from './harness/phone.js';
import { slowDown } from './harness/slow.js';

const RUNS = 5;
/** A new browser is left this long to finish its own start. */
const SETTLE_MS = 4_000;
/** A customer takes at least this long to scan a request and confirm it. */
const CUSTOMER_MS = 3_000;
const [shopBackup = '', payerBackup = ''] = process.argv.slice(2);

function spread(values: number[], unit = 'ms'): string {
  const sorted = values.map(Math.round).sort((a, b) => a - b);
  return `${sorted[sorted.length >> 1]} ${unit} (${sorted[0]} to ${sorted.at(-1)})`;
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

/** When the page first made the mark `name`, in milliseconds since it was asked for. */
async function timeOf(name: string): Promise<number> {
  const made = await shop.page.waitForFunction((name) => performance.getEntriesByName(name)[0]?.startTime, name, {
    polling: 500,
  });
  return Number(await made.jsonValue());
}

const between = (from: string, to: string): Promise<number> =>
  timeOf(to).then(() => shop.page.evaluate<number>(`performance.measure('span', '${from}', '${to}').duration`));

/** The megabytes that the page's process has in memory, its workers included, without the browser's own code. */
async function megabytes(): Promise<number> {
  const pages = (await shop.processes()).filter(({ type }) => type === 'renderer');
  const kilobytes = pages.map(({ id }) => /RssAnon:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, 'utf8'))?.[1]);
  return (Math.max(...kilobytes.map(Number)) * 1_024) / 1e6;
}

async function measure(): Promise<Record<'keypad' | 'ready' | 'verdict' | 'activity' | 'memory', number>> {
  await shop.page.goto(app);
  const keypad = await timeOf('keypad');
  const ready = await timeOf('ready');
  await shop.charge('60');
  const { message } = await payer('pay', await shop.photo());
  await eye.page.setContent(renderSVG(message?.toUpperCase() ?? '', { ecc: 'M', border: 4 }));
  await shop.pointAt(eye);
  await sleep(CUSTOMER_MS);
  await shop.tap('sell.scan');
  const verdict = await between('scanned', 'verdict');
  await shop.see('verdict.accepted');
  await shop.tap('done');
  await shop.tab('activity');
  const activity = await between('tab', 'activity');

  await shop.tap('courier.title');
  await shop.tap('courier.send');
  await shop.sign('courier.make');
  await shop.see('courier.handOver');
  await sleep(SETTLE_MS);
  return { keypad, ready, verdict, activity, memory: await megabytes() };
}

const runs: Awaited<ReturnType<typeof measure>>[] = [];
while (runs.length < RUNS) {
  await shop.open('about:blank', true);
  await sleep(SETTLE_MS);
  const release = slowDown((await shop.processes())[0]?.id ?? NaN);
  runs.push(await measure().finally(release));
  await shop.context.close();
}
await eye.context.close();

const all = (name: keyof (typeof runs)[number]): number[] => runs.map((run) => run[name]);
const rows = [
  ['the whole app, with gzip and with brotli', `${size(gzipSync)}, ${size(brotliCompressSync)}`],
  ['an offline start in a new browser, to the keypad', spread(all('keypad'))],
  ['the same, until the wallet is open behind it', spread(all('ready'))],
  ['from a scanned voucher to the verdict: the first after such a start', spread(all('verdict'))],
  ['opening Activity, the first time', spread(all('activity'))],
  ['memory of the page and its workers after those, once unlocking has ended', spread(all('memory'), 'MB')],
];
console.log(['| measure | figure |', '|---|---|', ...rows.map((row) => `| ${row.join(' | ')} |`)].join('\n'));
