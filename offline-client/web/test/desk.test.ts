// A treasurer's day, in a money with no decimals. The member reads Arabic, and the stall Swahili.

import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, before, describe } from 'node:test';
import { Gate, folder, serveApp, startNode, terminal } from '../tools/harness/market.js';
import { Phone } from '../tools/harness/phone.js';
import { step } from './steps.js';

const NAME = 'Awa N’Diaye <b>';

describe('a desk', () => {
  const phones = [{ name: 'desk' }, { name: 'member', locale: 'ar-MA' }, { name: 'stall', locale: 'sw-KE' }].map(
    (owner) => new Phone(owner),
  );
  const [desk, member, stall] = phones;
  const [council, coop, awa, grocer] = ['council', 'coop', 'awa', 'grocer'].map(terminal);
  let gate;
  let founded;

  /** What `place` reads as, without the marks that only steer its direction. */
  const textOf = async (phone, place) =>
    (await phone.page.locator(`section:not([hidden]) ${place}`).first().innerText())
      .replace(/[\u2066-\u2069]/g, '')
      .replace(/\s+/g, ' ');

  async function confirm(phone, kind) {
    await phone.sign('confirm');
    await phone.see(`action.${kind}.done`);
  }

  before(async () => {
    const [node, app] = await Promise.all([startNode(), serveApp()]);
    gate = await Gate.before(node);
    const [{ address }, { address: coopAddress }] = await Promise.all([
      grocer('init', '--url', gate.url),
      coop('init', '--url', gate.url, '--suri', '//Bob'),
      council('init', '--url', node, '--suri', '//Alice'),
      awa('init', '--url', gate.url),
    ]);
    await Promise.all([coop('contact', 'add', 'Grocer', address), awa('contact', 'add', 'Co-op', coopAddress)]);
    await Promise.all([coop, awa, grocer].map((user, place) => user('backup', `${place}.db`)));
    const install = async (phone, place) => {
      await phone.open(app);
      await phone.field('backup.restore').setInputFiles(join(folder, `${place}.db`));
      await phone.tap('done');
    };
    // The phones reach no server until the money has been named.
    gate.set('shut');
    founded = Promise.all([
      coop('cover', 'lock', '--url', node, '--payee', address, '--amount', '5000', '--for', '90d'),
      council('council', 'money', '--currency', 'UGX', '--symbol', 'USh'),
    ]);
    await Promise.all(phones.map(install));
  });
  after(() => Promise.all(phones.map((phone) => phone.context?.close())));

  step('with no connection, a newcomer shows one code, and is shown its invitation', async () => {
    await member.tab('credit');
    await member.tap('sign.membershipIn.title');
    await member.fill({ 'card.name': NAME });
    await member.check('desk-card');
    await desk.tab('credit');
    await desk.tap('desk.title');
    await desk.check('desk');
    const card = await member.photo();
    await desk.tap('desk.enrol');
    await desk.field('scan.picture').setInputFiles(card);
    assert.equal(await desk.field('contacts.name').inputValue(), NAME);
    await desk.fill({ 'member.total': '2,000' });
    await desk.field('member.fee').selectOption('2%');
    await desk.field('member.offline').selectOption('At least once in 3 days');
    await desk.check('desk-enrol');
    await desk.tap('continue');
    await desk.see(/^Stalls must sync at least once in 3 days/, /^7 days$/, new RegExp(NAME));
    await desk.check('desk-invitation');
    await desk.sign('sign.membershipOut.button');
    await desk.see('pay.offerHint');
    await member.pointAt(desk);
    await member.tap('card.scan');
    await member.see('member.mustSync');
    await member.sign('sign.membershipIn.button');
    await member.tap('done');

    await desk.tap('done');
    await desk.tap('desk.enrol');
    await desk.field('scan.picture').setInputFiles(card);
    await desk.see('cause.named_already');
    const remembered = ['member.total', 'member.fee', 'member.offline'].map((key) => desk.field(key).inputValue());
    assert.deepEqual(await Promise.all(remembered), ['2000', '2%', 'At least once in 3 days']);
    await desk.tap('back');
    await desk.tap('back');
    await desk.tap('back');
  });

  step('a sync learns the money’s name, and the keypad takes its decimals', async () => {
    assert.equal(await textOf(stall, '.figure'), '0');
    await Promise.all([founded, member.tab('sell')]);
    gate.set('open');
    await Promise.all(phones.map((phone) => phone.page.evaluate("dispatchEvent(new Event('online'))")));
    await Promise.all(phones.map((phone) => phone.see(/USh/)));
    await stall.tap(/^000$/);
    assert.equal(await textOf(stall, '.figure'), 'USh 0');
    for (const key of [/^1$/, /^000$/, /^000$/]) await stall.tap(key);
    assert.equal(await textOf(stall, '.figure'), 'USh 1,000,000');
    assert.equal(await textOf(member, '.figure'), '0 USh');
    await Promise.all([stall.check('desk-keypad'), member.check('desk-keypad-ar')]);
    await stall.page.reload();
    assert.equal(await textOf(stall, '.figure'), 'USh 0');
  });

  step('a purchase on credit shows its debt before it is signed', async () => {
    await stall.charge('800', 'trust.title');
    await stall.field('trust.guaranteed').check();
    await stall.tap('continue');
    await stall.see('sell.request');
    await member.tab('credit');
    await member.see('credit.membership');
    await member.pointAt(stall);
    await member.tab('pay');
    await member.see('cause.on_credit_with_fee');
    assert.match(await textOf(member, '.note'), /800 USh.*16 USh.*816 USh/);
    await member.check('desk-on-credit');
    await member.sign('sign.voucher.button');
    await member.see('pay.voucherHint');
    await stall.pointAt(member);
    await stall.tap('sell.scan');
    // The stall has not synced since the member joined, so it takes the sale on trust.
    await stall.tap('details');
    await stall.tap('details.anyway');
    await stall.see('verdict.accepted', /^USh\s800$/);
    await Promise.all([stall.tap('done'), member.tap('done')]);
    await stall.tap('notice.unlock');
    await stall.sign('notice.unlock');
    await stall.see('notice.cashed');
  });

  step('a member who sends money to its guarantor is offered to repay instead', async () => {
    await Promise.all([member.syncNow(), desk.syncNow()]);
    await member.check('desk-activity-ar');
    await member.tap('action.send.title');
    await member.fill({ 'fact.to': 'Co-op', 'field.amount': '200' });
    await member.tap('continue');
    await member.see('cause.owes_payee');
    await member.check('desk-repay-instead');
    await member.tap('action.repayInstead');
    await member.see('action.repay.meaning');
    assert.equal(await member.field('field.amount').inputValue(), '200');
    await member.context.close();
  });

  step('the desk finds who owes and takes its cash, while the stall cashes out', async () => {
    const takeCash = async () => {
      await desk.tap('desk.title');
      await desk.tap('desk.owes');
      await desk.see(/^USh\s816$/, 'desk.firstDue');
      await desk.check('desk-debtors');
      await desk.fill({ 'desk.search': 'Grocer' });
      await desk.see('activity.notFound');
      await desk.fill({ 'desk.search': "awa n'diaye" });
      await desk.tap(/^Awa/);
      await desk.check('desk-member');
      await desk.tap('action.cash_in.title');
      await desk.fill({ 'field.amount': '500' });
      await desk.see(/owes you .?USh\s816/);
      await desk.check('desk-take-cash');
      await desk.tap('continue');
      await desk.see('desk.repays');
      assert.match(await textOf(desk, 'dl'), /Repays USh 500 Will still owe USh 316/);
      await desk.check('desk-cash-confirm');
      await confirm(desk, 'cash_in');
      await desk.check('desk-cash-done');
      await desk.tap('done');
    };
    const cashOut = async () => {
      await stall.tab('activity');
      await stall.tap('action.cash_out.title');
      await stall.fill({ 'field.amount': '700' });
      await stall.check('desk-cash-out');
      await stall.tap('continue');
      await confirm(stall, 'cash_out');
      await stall.see('desk.askForCash');
      await stall.check('desk-cash-out-done');
      await stall.tap('done');
      await stall.see(new RegExp(`· ${stall.sentence('kind.cash_out')} ·`));
      assert.match(await textOf(stall, '.day'), /USh 0\.0*[1-9]/, 'a fee below one shilling is still shown');
      await stall.check('desk-activity');
    };
    await Promise.all([takeCash(), cashOut()]);
  });

  step('through a double tap, a lost connection, Back and reloads, it says once to pay the cash out', async () => {
    const orders = () => desk.find('desk.handOverNow').count();
    await desk.tap('action.hand_over.title');
    await desk.see(/^USh\s700$/);
    await desk.check('desk-waiting');
    await desk.tap(/^Grocer/);
    await desk.see('action.hand_over.meaning');
    await desk.check('desk-pay-out-confirm');
    // The connection goes once the pay-out is on its way, and before it is final.
    const sent = desk.page
      .waitForEvent('websocket')
      .then((socket) => socket.waitForEvent('framesent', ({ payload }) => String(payload).includes('author_submit')));
    await desk.page.getByRole('button', { name: 'Confirm' }).dblclick();
    await sent;
    await desk.see('action.underWayWhy', 'action.holdCash');
    gate.set('shut');
    await desk.context.setOffline(true);
    await desk.page.reload();
    await desk.see('action.unfinished');
    await desk.tap('notice.see');
    await desk.see('action.holdCash');
    assert.deepEqual([await orders(), await desk.find('action.leave').count()], [0, 0]);
    await desk.check('desk-pay-out-unfinished');
    gate.set('open');
    await desk.context.setOffline(false);
    await desk.see('desk.handOverNow', /^USh\s700$/, /^Grocer$/);
    await desk.check('desk-pay-out');

    for (const leave of [() => desk.page.goBack(), () => desk.page.reload()]) {
      await leave();
      await desk.see(/^Pay-out booked · /);
      await desk.tap('notice.see');
      await desk.see('desk.toldAlready');
      assert.equal(await orders(), 0);
    }
    await desk.check('desk-pay-out-again');
    await desk.tap('done');
    await desk.tap('action.hand_over.title');
    await desk.see('desk.noneWaiting');
    await desk.tap('back');
  });

  step('the desk suspends the member, and can forgive the rest of its debt', async () => {
    await desk.tap('desk.owes');
    await desk.tap(/^Awa.*USh\s316/);
    await desk.tap('action.suspend.title');
    await confirm(desk, 'suspend');
    await desk.tap('done');
    await desk.tap('desk.owes');
    await desk.tap(/^Awa.*Suspended/);
    await desk.see('action.reinstate.title');
    await desk.tap('action.forgive.title');
    await desk.check('desk-forgive');
    await desk.tap('continue');
    await desk.see('action.forgive.meaning', /^USh\s316$/);
    assert.deepEqual(
      phones.flatMap((phone) => phone.faults),
      [],
    );
  });
});
