// A till on a static host that sends no headers, and all that can go wrong with it.

import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { cpSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Gate, PASSWORD, folder, plainHost, startNode, terminal } from '../tools/harness/market.js';
import { Phone } from '../tools/harness/phone.js';
import { step } from './steps.js';

const KILLS = 20;
const digest = (text) => createHash('sha256').update(text).digest('base64');

describe('a till', () => {
  const till = new Phone({ name: 'till', deniesCamera: true });
  const payer = terminal('payer');
  const owner = terminal('owner');
  const exported = join(folder, 'site');
  let node;
  let gate;
  let host;
  let sales = 0;
  let cashed = 0;

  /** Charges 1, and gets as far as the last tap. Gives the voucher. */
  async function almostSell() {
    await till.charge('1');
    const { message } = await payer('pay', await till.photo());
    await till.tap('sell.scan');
    await till.paste(message);
    return message;
  }

  async function assertUncashed() {
    await till.tab('activity');
    await till.see(new RegExp(`^Not cashed yet: ${sales}\\.00$`));
    await till.tab('sell');
  }

  before(async () => {
    node = await startNode();
    gate = await Gate.before(node);
    await payer('init', '--url', node, '--suri', '//Bob');
    const { address } = await owner('init', '--url', gate.url);
    await payer('reserve', '--payee', address, '--amount', '100', '--for', '30d');
    await owner('sync');
    await owner('accept', (await payer('pay', (await owner('request', '1')).message)).message);
    sales++;
    await owner('policy', '--max-risk-total', '1000');
    await owner('backup', 'till.db');
    await owner('web', '--export', exported);
    host = await plainHost(exported);
    gate.set('shut');
    await till.open(host.url);
  });
  after(() => till.context.close());

  step('takes a backup of the command line, and no other file', async () => {
    const whole = readFileSync(join(folder, 'till.db'));
    const files = {
      empty: '',
      text: 'not a wallet\n'.repeat(1_000),
      cut: whole.subarray(0, 8_192),
      zeroed: Buffer.from(whole).fill(0, 4_096, 40_960),
    };
    for (const [name, contents] of Object.entries(files)) {
      await till.page.reload().catch(() => undefined);
      await till
        .field('backup.restore')
        .setInputFiles({ name, mimeType: 'application/octet-stream', buffer: Buffer.from(contents) });
      await till.see('cause.not_a_wallet');
    }
    await till.field('backup.restore').setInputFiles(join(folder, 'till.db'));
    await till.see('backup.restored');
    await till.tap('done');
    await assertUncashed();
  });

  step('says that its storage is not promised, and that its camera is denied', async () => {
    await till.tab('activity');
    await till.see('notice.notPersistent');
    await till.tab('pay');
    await till.see('scan.denied');
    await till.check('scan-denied');
    await till.field('scan.picture').setInputFiles(await till.photo());
    await till.see('error.noCode');
    await till.tab('sell');
  });

  step('does not open in a second tab until the first has closed', async () => {
    const first = till.page;
    till.page = await till.context.newPage();
    await till.page.goto(host.url);
    await till.see('boot.otherTab');
    await till.check('other-tab');
    await first.close();
    await assertUncashed();
  });

  step('moves to a second tab if its owner asks', async () => {
    const first = till.page;
    till.page = await till.context.newPage();
    await till.page.goto(host.url);
    await till.tap('boot.takeOver');
    await assertUncashed();
    await first.close();
  });

  step('gives up on a server that says nothing', async () => {
    gate.set('silent');
    await till.syncNow();
    await till.see(/cannot sync/);
    gate.set('shut');
  });

  step('guarantees nothing after a restore until it has synced, and says so', async () => {
    await almostSell();
    await till.tap('continue');
    await till.see('verdict.declined', 'cause.payee_must_sync');
    gate.set('open');
    await till.page.reload();
    await till.tap('notice.unlock');
    await till.sign('notice.unlock');
    await till.see(/You have been paid 1\.00/);
    gate.set('shut');
    await till.page.reload();
    [cashed, sales] = [sales, 0];
  });

  step(
    `loses nothing and counts nothing twice when the browser is killed ${KILLS} times around accept`,
    async (context) => {
      host.files = '';
      const outcomes = { shown: 0, stored: 0, untouched: 0 };
      let took = 100;
      for (let round = 0; round < KILLS; round++) {
        const voucher = await almostSell();
        const kill = await till.killer();
        const closed = new Promise((resolve) => till.context.on('close', resolve));
        let wasShown = false;
        const shown = till
          .find('verdict.accepted')
          .waitFor()
          .then(
            () => (wasShown = true),
            () => undefined,
          );
        const start = performance.now();
        const tapped = till.page
          .evaluate(`document.querySelector('section:not([hidden]) .field button').click()`)
          .catch(() => undefined);
        // Every fifth kill follows the verdict at once. The others are spread over the time that it takes.
        if (round % 5 === 0) took = await shown.then(() => performance.now() - start);
        else await sleep((took * ((round * 7) % KILLS)) / KILLS / 2);
        kill();
        await Promise.all([closed, shown, tapped]);

        await till.open(host.url, true);
        await till.tap('sell.earlier');
        await till.paste(voucher);
        await till.tap('continue');
        await till.page.locator('.verdict').waitFor();
        const wasStored = (await till.find('verdict.taken').count()) > 0;
        assert.ok(
          wasStored || (!wasShown && (await till.find('verdict.accepted').count()) > 0),
          await till.page.innerText('body'),
        );
        outcomes[wasShown ? 'shown' : wasStored ? 'stored' : 'untouched']++;
        sales++;
        await till.tap('done');
      }
      context.diagnostic(JSON.stringify(outcomes));
      await assertUncashed();
    },
  );

  step('declines while the disk is full, and takes the same voucher once it is not', async () => {
    const voucher = await almostSell();
    const origin = new URL(host.url).origin;
    const session = await till.context.newCDPSession(till.page);
    await session.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 1 });
    // An open file has room set aside, which a reload gives back.
    await till.page.reload();
    await till.tap('sell.earlier');
    await till.paste(voucher);
    await till.tap('continue');
    await till.see('verdict.declined', 'cause.disk_full');
    await till.check('verdict-full');
    await session.send('Storage.overrideQuotaForOrigin', { origin });
    await till.tap('boot.again');
    await till.see('verdict.accepted');
    sales++;
    await till.tap('done');
    await assertUncashed();
  });

  step('goes on when the browser has closed its files', async () => {
    await almostSell();
    await till.page
      .workers()[0]
      .evaluate(
        `for (const name of ['read', 'write']) FileSystemSyncAccessHandle.prototype[name] = () => { throw new DOMException('closed', 'InvalidStateError') }`,
      );
    await till.tap('continue');
    await till.see('verdict.accepted');
    sales++;
    await till.tap('done');
    await assertUncashed();
  });

  step('takes what its policy declines only if its owner insists', async () => {
    await till.tab('settings');
    await till.tap('settings.policy');
    await till.field('policy.max_total').fill('1');
    await till.tap('save');
    await till.tab('sell');
    await almostSell();
    await till.tap('continue');
    await till.see('verdict.declined', 'cause.total_limit');
    await till.tap('details');
    await till.tap('details.anyway');
    await till.see('verdict.accepted');
    sales++;
    await till.tap('done');
    await till.tab('settings');
    await till.tap('settings.policy');
    await till.field('policy.max_total').fill('');
    await till.tap('save');
    await assertUncashed();
  });

  step('never takes half an update, and takes a whole one between sales with its vouchers in place', async () => {
    const half = join(folder, 'half');
    const whole = join(folder, 'whole');
    const [page, worker] = ['index.html', 'service-worker.js'].map((name) =>
      readFileSync(join(exported, name), 'utf8'),
    );
    const nextPage = page.replace('<title>Overdraft', '<title>Overdraft 2');
    const version = /"(\w{12})"/.exec(worker)[1];
    for (const site of [half, whole]) {
      cpSync(exported, site, { recursive: true });
      writeFileSync(
        join(site, 'service-worker.js'),
        worker.replace(digest(page), digest(nextPage)).replace(version, 'next'),
      );
    }
    writeFileSync(join(whole, 'index.html'), nextPage);
    const update = () =>
      till.page.evaluate(`navigator.serviceWorker.ready.then((own) => own.update()).then(({ installing }) =>
      new Promise((resolve) => installing ? installing.onstatechange = () => resolve(installing.state) : resolve()))`);

    await till.context.setOffline(false);
    host.files = half;
    assert.notEqual(await update(), 'installed');
    await almostSell();
    host.files = whole;
    await update();
    await till.page.waitForFunction('navigator.serviceWorker.ready.then(({ waiting }) => waiting)');
    await till.tap('continue');
    await till.see('verdict.accepted');
    sales++;
    await till.page.reload();
    await till.tab('settings');
    assert.equal(await till.page.title(), 'Overdraft');

    host.files = '';
    await till.tap('notice.updateNow');
    await till.page.waitForFunction(`document.title === 'Overdraft 2'`).catch(() => undefined);
    assert.equal(await till.page.title(), 'Overdraft 2');
    await assertUncashed();
    assert.equal((await till.page.evaluate('caches.keys()')).length, 1);
  });

  step('guarantees nothing while its clock is wrong, and says why', async () => {
    await almostSell();
    await till.page.workers()[0].evaluate('{ const now = Date.now; Date.now = () => now() - 3 * 86_400_000 }');
    await till.tap('continue');
    await till.see('verdict.declined', /clock is 3 days behind/);
    await till.tap('done');
    await till.see('sync.ageUnknown', 'cause.clock_behind');
    await till.check('clock');
    await till.page.reload();
  });

  step('cannot be removed with sales that no backup has, and is paid for every one', async () => {
    await till.tab('settings');
    await till.tap('remove.title');
    await till.see('remove.unsaved');
    await till.check('remove');
    await till.tap('back');
    // A download that has started is no backup yet, and neither is an older file.
    await till.tap('backup.title');
    await till.download('backup.save', 'unchecked.db');
    await till.field('backup.check').setInputFiles(join(folder, 'till.db'));
    await till.see('backup.otherFile');
    await till.check('backup-check');
    await till.tap('done');
    await till.tap('remove.title');
    await till.see('remove.unsaved');
    await till.tap('back');
    await till.tap('settings.password');
    for (const [label, text] of [
      ['field.password', PASSWORD],
      ['field.newPassword', 'another horse'],
      ['field.again', 'another horse'],
    ])
      await till.field(label).fill(text);
    await till.check('change-password');
    await till.tap('save');
    await till.tap('done');

    gate.set('open');
    await till.page.reload();
    await till.tap('notice.unlock');
    await till.sign('notice.unlock');
    await till.see('cause.wrong_password');
    await till.field('field.password').fill('another horse');
    await till.tap('notice.unlock');
    await till.see(new RegExp(`You have been paid ${sales}\\.00`));
    assert.equal(Math.round(Number((await owner('sync')).free)), cashed + sales);

    await till.tab('settings');
    await till.tap('remove.title');
    await till.field('remove.sure').check();
    await till.tap('remove.button');
    await till.see('start.promise');
  });

  step('repairs its own damaged file, with its key and its sale', async () => {
    await till.field('backup.restore').setInputFiles(join(folder, 'till.db'));
    await till.see('backup.restored');
    // A page of the app's origin that does not hold the storage.
    await till.page.goto(`${host.url}icon.svg`);
    await till.page.evaluate(`(async function spoil(folder) {
      for await (const entry of (folder ?? await navigator.storage.getDirectory()).values()) {
        if (entry.kind === 'directory') await spoil(entry);
        else if ((await entry.getFile()).size > 16384) {
          let file;
          while (!file) file = await entry.createWritable({ keepExistingData: true }).catch(() => undefined);
          await file.write({ type: 'write', position: 8192, data: new Uint8Array(8192) });
          await file.close();
        }
      }
    })()`);
    await till.page.goto(host.url);
    await till.see('damaged.why');
    await till.check('damaged');
    assert.match(readFileSync(await till.download('damaged.rescue', 'damaged.db'), 'latin1'), /^SQLite format 3/);
    await till.tap('damaged.repair');
    await till.see('damaged.repaired', /^It holds 1 sale/);
    await till.check('repaired');
    await till.tap('done');
    await till.see('sync.justNow');
    await till.tab('activity');
    await till.see(new RegExp(`^${cashed + sales - 1}\\.9`), new RegExp(`^${cashed + sales} sales`));
    assert.deepEqual(till.faults, []);
  });

  step('is exported only where it overwrites nothing else', async () => {
    await assert.rejects(owner('web', '--export', folder), ({ stdout }) => stdout.includes('holds other files'));
    assert.ok(!readdirSync(folder).includes('index.html'));
    await owner('web', '--export', exported);
  });
});
