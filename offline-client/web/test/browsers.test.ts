// Firefox, and the browsers that cannot keep a wallet.

import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { Gate, PASSWORD, built, plainHost, startNode, terminal } from '../tools/harness/market.js';
import { Phone } from '../tools/harness/phone.js';
import { step } from './steps.js';

describe('Firefox', () => {
  const till = new Phone({ name: 'firefox', firefox: 'plain' });
  const payer = terminal('payer');
  let node;
  let gate;
  let host;

  before(async () => {
    [node, host] = await Promise.all([startNode(), plainHost(built('web'))]);
    gate = await Gate.before(node);
    await payer('init', '--url', node, '--suri', '//Bob');
  });
  after(() => till.context?.close());

  step('makes a wallet, and a guaranteed sale after a restart with no host and no node', async () => {
    await till.open((await payer('web', 'invite', '--app', host.url, '--url', gate.url)).message);
    await till.tap('start.join');
    await till.tap('start.written');
    await till.fill({ 'field.newPassword': PASSWORD, 'field.again': PASSWORD });
    await till.tap('start.create');
    await till.see('sync.justNow');
    await till.tab('activity');
    await till.tap('activity.address');
    const address = await till.page.innerText('section:not([hidden]) .address');
    await payer('reserve', '--payee', address, '--amount', '50', '--for', '30d');
    await till.tap('back');
    await till.syncNow();
    await till.context.close();

    [host.files] = ['', gate.set('shut')];
    await till.open(host.url);
    await till.charge('12', 'trust.title');
    await till.tap('continue');
    await till.see('sell.request');
    const { message } = await payer('pay', await till.photo());
    await till.tap('sell.scan');
    await till.paste(message);
    await till.tap('continue');
    await till.see('verdict.accepted', 'sale.guaranteed');
    await till.tap('done');
  });

  step('saves a backup that cashes that sale', async () => {
    const copy = terminal('copy');
    await copy('restore', await till.backUp('firefox.db'));
    assert.equal(Math.round(Number((await copy('sync', '--url', node)).free)), 12);
    // Firefox counts a node that is down as a fault of the page, and so too the style that a photo of the page takes.
    const isOwn = (fault) => !/can’t establish a connection|blocked an inline style/.test(fault);
    assert.deepEqual(till.faults.filter(isOwn), []);
  });
});

describe('before any key is made', () => {
  const WEB_VIEW =
    'Mozilla/5.0 (Linux; Android 13; wv) AppleWebKit/537.36 Version/4.0 Chrome/120.0 Mobile Safari/537.36';
  const cases = [
    ['a private window', { firefox: 'private' }, '', 'unfit.private'],
    ['a page inside another app', { userAgent: WEB_VIEW }, '', 'unfit.inApp'],
    ['an old browser', { locale: 'ar-EG' }, 'delete StorageManager.prototype.getDirectory', 'unfit.old'],
  ];
  for (const [what, owner, change, sentence] of cases) {
    test(`${what} is told why it cannot keep a wallet, and what to use`, async (context) => {
      const phone = await new Phone({ name: sentence, ...owner }).open('about:blank');
      context.after(() => phone.context.close());
      if (change) await phone.context.addInitScript(change);
      await phone.page.goto((await plainHost(built('web'))).url);
      await phone.see(sentence, 'unfit.use');
      await phone.check(sentence);
      assert.deepEqual(phone.faults, []);
    });
  }

  test('the language can be chosen', async (context) => {
    const phone = await new Phone({ name: 'reader' }).open((await plainHost(built('web'))).url);
    context.after(() => phone.context.close());
    await phone.see('start.promise');
    await phone.page.selectOption('select', { label: 'العربية' });
    await phone.page.locator('html[lang=ar][dir=rtl] .hero h2').waitFor();
    await phone.check('ar-start');
    assert.deepEqual(phone.faults, []);
  });
});
