// A day at the market, told in order. The shop reads English, and the customer Spanish in the dark.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe } from 'node:test';
import { Gate, PASSWORD, folder, serveApp, startNode, terminal } from '../tools/harness/market.js';
import { Phone } from '../tools/harness/phone.js';
import { step } from './steps.js';

const PHRASE = 'bottom drive obey lake curtain smoke basket hold race lonely fit walk//Customer';
const MARKUP = '<img src=x onerror=alert(1)>';

describe('a market', () => {
  const [shop, customer, guarantor] = [
    { name: 'shop' },
    { name: 'customer', locale: 'es-ES', isDark: true },
    { name: 'guarantor' },
  ].map((owner) => new Phone(owner));
  const coop = terminal('coop');
  const bob = terminal('bob');
  let node;
  let gate;
  let app;
  let link;
  let shopAddress;
  let customerAddress;
  let bobAddress;

  async function protect(phone) {
    await phone.field('field.newPassword').fill(PASSWORD);
    await phone.field('field.again').fill(PASSWORD);
    await phone.tap('start.create');
    await phone.see('sync.justNow');
  }

  async function addressOf(phone) {
    await phone.tab('activity');
    await phone.tap('activity.address');
    const address = await phone.page.innerText('section:not([hidden]) .address');
    await phone.check('address');
    return address;
  }

  async function setOnline(isOnline, ...phones) {
    gate.set(isOnline ? 'open' : 'shut');
    for (const phone of phones) await phone.context.setOffline(!isOnline);
  }

  /** The customer answers the request on the shop's screen, and the shop scans that. */
  async function exchange(shot?) {
    await customer.pointAt(shop);
    await customer.tab('pay');
    await customer.see('sign.voucher.meaning');
    if (shot) await customer.check(shot);
    await customer.sign('sign.voucher.button');
    await customer.see('pay.voucherHint');
    await shop.pointAt(customer);
    await shop.tap('sell.scan');
  }

  before(async () => {
    [node, app] = await Promise.all([startNode(), serveApp()]);
    gate = await Gate.before(node);
    await coop('init', '--url', node, '--suri', '//Alice');
    bobAddress = (await bob('init', '--url', node, '--suri', '//Bob')).address;
    await coop('contact', 'add', 'Growers’ Co-op', bobAddress);
    const words = [
      'web',
      'invite',
      '--app',
      app,
      '--url',
      gate.url,
      '--market',
      'Riverside Market',
      '--trust',
      bobAddress,
    ];
    link = (await coop(...words, '-o', 'invitation.png')).message;
  });
  after(() => Promise.all([shop, customer, guarantor].map((phone) => phone.context?.close())));

  step('a link makes a wallet with a new key', async () => {
    await shop.open(link);
    await shop.see(/Join Riverside Market\?/, /Growers’ Co-op/, new RegExp(gate.url));
    await shop.check('invitation');
    await shop.tap('start.join');
    await shop.see('start.wordsWhy');
    await shop.check('words');
    await shop.tap('start.written');
    await shop.tap('start.create');
    await shop.see('cause.short_password');
    await shop.check('password');
    await protect(shop);
    await shop.check('keypad-first');
    shopAddress = await addressOf(shop);
  });

  step('a picture of the invitation makes one from a phrase, and from a polkadot-js file', async () => {
    await customer.open(app);
    await customer.see('start.promise');
    await customer.check('start');
    await customer.tap('start.scan');
    await customer.field('scan.picture').setInputFiles(join(folder, 'invitation.png'));
    await customer.tap('start.haveKey');
    await customer.fill({ 'start.phrase': PHRASE.replace('lake', 'lakes') });
    await customer.tap('continue');
    await customer.see('cause.bad_secret');
    await customer.check('import');
    await customer.fill({ 'start.phrase': PHRASE });
    await customer.tap('continue');
    await protect(customer);
    customerAddress = await addressOf(customer);

    await bob('key', 'export', 'bob.json');
    await guarantor.open(link);
    await guarantor.tap('start.haveKey');
    await guarantor.field('start.keyFile').setInputFiles(join(folder, 'bob.json'));
    await guarantor.fill({ 'start.filePassword': PASSWORD });
    await guarantor.tap('continue');
    await guarantor.see(new RegExp(bobAddress));
    await protect(guarantor);
  });

  step('a guarantor covers the shop, invites the customer, and lends to it', async () => {
    await guarantor.tab('activity');
    await guarantor.tap('action.send.title');
    await guarantor.pointAt(customer);
    await guarantor.tap('scan.address');
    await guarantor.page.waitForFunction(
      (address) => [...document.querySelectorAll('input')].some(({ value }) => value === address),
      customerAddress,
    );
    await guarantor.fill({ 'field.amount': '6' });
    await guarantor.tap('continue');
    gate.set('slow');
    await guarantor.sign('confirm');
    await guarantor.see('action.underWayWhy');
    await guarantor.check('action-under-way');
    // Whoever leaves a payment and tries the same one afresh is led back to it.
    await guarantor.tap('back');
    await guarantor.tap('action.send.title');
    await guarantor.fill({ 'fact.to': customerAddress, 'field.amount': '6' });
    await guarantor.tap('continue');
    await guarantor.see('action.underWayWhy');
    gate.set('shut');
    await guarantor.see('action.unfinished');
    await guarantor.check('action-unfinished');
    gate.set('open');
    await guarantor.sign('boot.again');
    await guarantor.see('action.send.done');
    await guarantor.tap('done');

    await guarantor.tab('credit');
    await guarantor.tap('action.cover.title');
    await guarantor.fill({ 'field.shop': shopAddress, 'field.amount': '1,000' });
    await guarantor.check('cover');
    await guarantor.tap('continue');
    await guarantor.see(/^1,000\.00$/, 'action.fee');
    await guarantor.check('cover-confirm');
    await guarantor.sign('confirm');
    await guarantor.see('action.cover.done');
    await guarantor.check('outcome');
    await guarantor.tap('done');

    await customer.tap('back');
    await customer.tab('credit');
    const offers = [
      ['membership', { 'fact.member': customerAddress, 'member.total': '40' }],
      ['loan', { 'fact.borrower': customerAddress, 'field.amount': '25', 'loan.interest': '0.25' }],
    ];
    for (const [kind, fields] of offers) {
      await guarantor.tab('credit');
      await guarantor.tap(`sign.${kind}Out.title`);
      await guarantor.fill(fields);
      await guarantor.check(`${kind}-form`);
      await guarantor.tap('continue');
      await guarantor.see(`sign.${kind}Out.meaning`);
      await guarantor.check(`${kind}-offer`);
      await guarantor.sign(`sign.${kind}Out.button`);
      await guarantor.see('pay.offerHint');
      await customer.pointAt(guarantor);
      await customer.tap('credit.scan');
      await customer.see(`sign.${kind}In.meaning`);
      await customer.check(`${kind}-accept`);
      await customer.sign(`sign.${kind}In.button`);
      await customer.see('pay.signed');
      await Promise.all([customer.tap('done'), guarantor.tap('done')]);
    }
    await customer.see('credit.membership', /^25,00$/);
    await guarantor.syncNow();
    await guarantor.tab('credit');
    await guarantor.see(/^At worst your members can cost you 40\.00/, /^40\.00$/);
    await guarantor.check('credit-guarantor');
    await guarantor.context.close();
  });

  step('the customer is told which allowance a purchase needs, and sets it', async () => {
    await shop.tap('back');
    await shop.tab('sell');
    await shop.charge('30', 'trust.title');
    await shop.field('trust.estimate').check();
    await shop.fill({ 'policy.max_risk_total': '100' });
    await shop.check('trust');
    await shop.tap('continue');
    await shop.see('sell.request');
    await customer.pointAt(shop);
    await customer.tab('pay');
    await customer.see('pay.noneGuaranteed', /^Un cupo de 30,00/);
    await customer.check('pay-needs-allowance');
    await customer.tap('action.allow.title');
    await customer.fill({ 'field.amount': '41' });
    await customer.tap('continue');
    await customer.see(/como mucho 40,00/);
    await customer.check('allowance-form');
    await customer.fill({ 'field.amount': '40' });
    await customer.tap('continue');
    await customer.see('action.noFee');
    await customer.sign('confirm');
    await customer.see('action.allow.done');
    await customer.pointAt(customer);
    await customer.tap('done');
    await customer.tab('credit');
    await customer.see('allowance.where', /fijado por ti/);
    await customer.check('allowances');
    await shop.tap('back');
    await shop.syncNow();
  });

  step('offline, reloaded and locked, a sale takes two taps each and is guaranteed', async () => {
    await setOnline(false, shop, customer);
    await Promise.all([shop.page.reload(), customer.page.reload()]);
    await shop.field('sell.memo').fill('Bread and eggs');
    [shop.taps, customer.taps] = [0, 0];
    await shop.charge('12.5');
    await shop.check('request');
    await exchange('pay-confirm');
    await shop.see('verdict.accepted', 'sale.guaranteed', /^12\.50$/, /^Bread and eggs$/);
    assert.deepEqual([shop.taps, customer.taps], [2, 2]);
    await customer.see(/^12,50$/);
    await Promise.all([shop.check('verdict-guaranteed'), customer.check('voucher')]);
    await shop.tap('done');
    await shop.see('notice.backUp');
    await shop.check('keypad');
  });

  step('a voucher that is shown again buys nothing, and a wrong code is named', async () => {
    await customer.tap('done');
    await customer.tap(/Pago.*−12,50/);
    await customer.see('refund.ask');
    await customer.check('record');
    await customer.tap('record.showAgain');
    await shop.pointAt(customer);
    await shop.charge('12.5');
    await shop.tap('sell.scan');
    await shop.see('verdict.taken', /You accepted 12\.50 for this/);
    await shop.check('verdict-replayed');
    await shop.tap('done');
    await shop.see('sell.requestHint');
    await shop.tap('back');

    await shop.tab('pay');
    await shop.see('cause.wrong_message');
    await shop.check('scan-wrong-code');
    await customer.tap('done');
    await shop.tab('sell');
  });

  step('too much is declined with the reason, and less is taken at a risk, with the pictures behind it', async () => {
    await shop.field('sell.memo').fill(MARKUP);
    await shop.charge('45');
    await exchange();
    await shop.see('verdict.accepted', /^17\.50 at risk · 27\.50 guaranteed until/, /^<img src=x/);
    await shop.check('verdict-at-risk');
    await shop.tap('details');
    await shop.see(/past their allowance of 40\.00/, /Co-op.? still has 18\.\d+ behind/);
    assert.ok((await shop.page.locator('.bars li').count()) > 1);
    await shop.check('details');
    await shop.find('details.caveat').scrollIntoViewIfNeeded();
    await shop.check('details-network');
    await shop.page.goBack();
    await Promise.all([shop.tap('done'), customer.tap('done')]);

    await shop.charge('80');
    await exchange();
    await shop.see('verdict.declined', 'verdict.keepGoods', 'cause.funds_short');
    assert.equal(await shop.find('verdict.allowanceNeeded').count(), 0, 'no allowance within the total would do');
    await shop.check('verdict-declined');
    await Promise.all([shop.tap('done'), customer.tap('done')]);
    await customer.see(/^Tus vales aún descontarán 137,50/);
  });

  step('a refund names its sale', async () => {
    await customer.tap(/Pago.*12,50/);
    await customer.tap('refund.ask');
    await customer.fill({ 'field.amount': '13' });
    await customer.tap('continue');
    await customer.see(/solo quedan 12,50/);
    await customer.check('refund-form');
    await customer.fill({ 'field.amount': '2,5' });
    await customer.tap('continue');
    await customer.see('refund.askHint');
    await shop.pointAt(customer);
    await shop.tab('activity');
    await shop.tap(/Sale.*45\.00/);
    await shop.tap('refund.give');
    await shop.see('error.otherRefund');
    await shop.tap('back');
    await shop.tap('back');
    await shop.tab('pay');
    await shop.see(/pays back the sale of 12\.50/, 'cause.refund_of_unpaid_sale');
    await shop.check('refund-confirm');
    await shop.sign('sign.refund.button');
    await shop.see('pay.voucherHint');
    await customer.pointAt(shop);
    await customer.tap('sell.scan');
    await customer.see('verdict.refunded');
    await Promise.all([shop.tap('done'), customer.tap('done')]);
    await shop.see(/^2 sales for 57\.50 · 2\.50 refunded/, /^−2\.50$/, 'sale.guaranteed', 'state.declined');
    await shop.check('activity');
  });

  step('with a connection the shop is asked to unlock, and both are paid', async () => {
    await shop.page.reload();
    await setOnline(true, shop);
    await shop.see('notice.needsKey');
    await shop.tap('notice.unlock');
    await shop.check('unlock');
    await shop.sign('notice.unlock');
    await shop.see(/You have been paid 57\.50/);
    await shop.tap('ok');
    await setOnline(true, customer);
    await customer.see(/Has cobrado 2,50/);
    await customer.tab('credit');
    await customer.see('credit.youOwe');
    await customer.check('credit');
  });

  step('the customer repays, and locks a reserve', async () => {
    await coop('send', '--to', customerAddress, '--amount', '100');
    await customer.tap('action.repay.title');
    await customer.check('repay');
    await customer.tap('continue');
    await customer.sign('confirm');
    await customer.see('action.repay.done');
    await customer.tap('done');
    // The shop could still cash the voucher that it declined, so only what that would add is left.
    await customer.see('credit.willOwe');
    assert.equal(await customer.find('action.repay.title').count(), 0);
    await customer.tap('action.reserve.title');
    await customer.fill({ 'field.shop': shopAddress, 'field.amount': '7,25' });
    await customer.tap('continue');
    await customer.sign('confirm');
    await customer.see('action.reserve.done', /^7,25$/);
    await customer.tap('done');
    await customer.see(/^Reserva · hasta/);
  });

  step('a phone pays the command line, and the command line a phone whose sync is stuck', async () => {
    await coop('request', '3', '--memo', 'eggs', '-o', 'request.png');
    await customer.pointAt(customer);
    await customer.tab('pay');
    await customer.see('pay.scanHint');
    await customer.check('scan');
    await customer.field('scan.picture').setInputFiles(join(folder, 'request.png'));
    await customer.see(/^eggs$/);
    await customer.sign('sign.voucher.button');
    await customer.see('pay.voucherHint');
    assert.equal((await coop('accept', await customer.photo(), '--force')).amount, '3');
    assert.equal((await coop('sync')).vouchers[0].state, 'settled');

    gate.set('slow');
    await shop.tap(/./, 'header');
    await shop.tap('sync.now');
    await shop.see('sync.progress');
    await shop.check('sync');
    await shop.tap('back');
    await shop.charge('4');
    const { message } = await bob('pay', await shop.photo());
    await shop.pointAt(shop);
    await shop.tap('sell.scan');
    await shop.paste(`Here you are:\n> ${message.slice(0, 70)}\n> ${message.slice(70)} thanks`);
    await shop.tap('continue');
    await shop.see('verdict.accepted', /Growers’ Co-op/);
    assert.equal(await shop.page.locator('header progress').count(), 1);
    gate.set('open');
    await shop.tap('done');
    await shop.see(/You have been paid 4\.00/);
  });

  step('settings and history go to the command line in a backup', async () => {
    await shop.tab('settings');
    await shop.check('settings');
    await shop.tap('settings.policy');
    await shop.field('policy.guaranteedOnly').check();
    await shop.fill({ 'policy.max_risk_total': '1,250.5' });
    await shop.field('policy.share').selectOption({ index: 2 });
    await shop.check('policy');
    await shop.tap('save');
    await shop.tap('settings.contacts');
    await shop.tap('contacts.add');
    await shop.fill({ 'contacts.name': `=${MARKUP}`, 'contacts.address': customerAddress });
    await shop.check('contact');
    await shop.tap('save');
    await shop.see(/^=<img/);
    await shop.check('contacts');
    await shop.tap('back');
    await shop.tap('settings.nodes');
    await shop.fill({ 'settings.nodeList': 'ws://market.example' });
    await shop.tap('save');
    await shop.see('cause.unusable_url');
    await shop.check('nodes');
    await shop.tap('back');
    await shop.tap('backup.title');
    await shop.check('backup');
    await shop.tap('back');
    const backup = await shop.backUp('shop.db');
    const copy = terminal('shop');
    await shop.tab('activity');
    const csv = readFileSync(await shop.download('activity.export', 'phone.csv'), 'utf8');

    assert.equal((await copy('restore', backup)).address, shopAddress);
    const policy = await copy('policy');
    assert.deepEqual([policy.guaranteed_only, policy.max_risk_total, policy.max_risk_share], [true, '1250.5', 0.5]);
    assert.match(csv, /Time,Time zone,What,Status,/);
    assert.match(csv, /,UTC[+-]\d\d:\d\d,Sale,Paid,,'=<img src=x onerror=alert\(1\)>,12\.5,,12\.5,/);
    assert.equal(Math.round(Number((await copy('sync', '--url', node)).free)), 57.5 - 2.5 + 4);
  });

  step('nobody but the app’s host and the node was asked for anything', async () => {
    for (const phone of [shop, customer, guarantor]) {
      assert.deepEqual([...phone.hosts].filter(Boolean).sort(), [app, gate.url].map((url) => new URL(url).host).sort());
      assert.deepEqual(phone.faults, []);
    }
  });
});
