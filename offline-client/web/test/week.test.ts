// A week with no signal, in a market that reads Arabic. The courier reads French, and a new phone Swahili.

import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe } from 'node:test';
import { Gate, PASSWORD, folder, serveApp, startNode, terminal } from '../tools/harness/market.js';
import { Phone } from '../tools/harness/phone.js';
import { step } from './steps.js';

const DAY = 86_400_000;

/** A share sheet, on which the user picks an app that takes the file. */
const SHARE_SHEET = `navigator.canShare = () => true;
  navigator.share = async ({ files }) => void (window.shared = await files[0].text())`;

describe('a week offline', () => {
  const phones = [
    { name: 'stall', locale: 'ar-MA' },
    { name: 'member', locale: 'ar-EG', isDark: true },
    { name: 'courier', locale: 'fr-FR' },
    { name: 'heir', locale: 'sw-KE' },
  ].map((owner) => new Phone(owner));
  const [stall, member, courier, heir] = phones;
  const [coop, mia, baker] = ['coop', 'mia', 'baker'].map(terminal);
  let village;
  let node;
  let app;
  let link;
  let phrase;
  let address;

  const balance = async (user) => Math.round(Number((await user('sync', '--url', node)).free));
  const stateOnScreen = (phone, place) => phone.page.locator(`section:not([hidden]) ${place}`).first().innerText();

  /** The file that `phone` gives to the share sheet. */
  async function shared(phone, name) {
    await phone.tap('code.share');
    await phone.see('file.shared');
    writeFileSync(join(folder, name), await phone.page.evaluate('window.shared'));
    return join(folder, name);
  }

  /** The member answers the request on the stall's screen, and the stall scans that. */
  async function exchange() {
    await member.pointAt(stall);
    await member.tab('pay');
    await member.sign('sign.voucher.button');
    await member.see('pay.voucherHint');
    await stall.pointAt(member);
    await stall.tap('sell.scan');
  }

  async function finish() {
    await Promise.all([stall.tap('done'), member.tap('done')]);
  }

  before(async () => {
    [node, app] = await Promise.all([startNode(), serveApp()]);
    village = await Gate.before(node);
    await Promise.all([coop('init', '--url', node, '--suri', '//Alice'), mia('init', '--url', village.url)]);
    await baker('init', '--url', node);
    link = (await coop('web', 'invite', '--app', app, '--url', village.url, '--market', 'سوق النهر')).message;
  });
  after(() => Promise.all(phones.map((phone) => phone.context?.close())));

  step('a link whose # a chat app has spoilt makes a wallet that reads from the right', async () => {
    await stall.open(link.replace('#', '%23'));
    await stall.see('start.public');
    assert.equal(await stall.page.getAttribute('html', 'dir'), 'rtl');
    await stall.check('ar-invitation');
    await stall.tap('start.join');
    await stall.see('start.wordsWhy');
    phrase = (await stall.page.innerText('.words')).match(/[a-z]+/g).join(' ');
    await stall.check('ar-words');
    await stall.tap('start.written');
    await stall.fill({ 'field.newPassword': 'soon forgotten', 'field.again': 'soon forgotten' });
    await stall.check('ar-password');
    await stall.tap('start.create');
    await stall.see('sync.justNow');
    await stall.check('ar-keypad');
    await stall.tab('activity');
    await stall.tap('activity.address');
    address = await stateOnScreen(stall, '.address');
    await stall.check('ar-address');
    await stall.tap('back');
  });

  step('a member who has joined since the last sync is declined, and then guaranteed on a moving proof', async () => {
    await coop('cover', 'lock', '--payee', address, '--amount', '200', '--for', '60d');
    await stall.syncNow();
    await stall.context.setOffline(true);
    const terms = ['--total', '100', '--allow', `${address}=60`, '--for', '50d', '--notice', '14d'];
    const invited = await coop('cover', 'invite', '--to', (await mia('status')).address, ...terms);
    await mia('sync');
    await mia('cover', 'join', invited.message);
    await mia('sync');
    await mia('backup', 'mia.db');
    await member.restore(app, join(folder, 'mia.db'));
    await member.context.setOffline(true);

    await stall.tab('sell');
    await stall.charge('20', 'trust.title');
    await stall.field('trust.guaranteed').check();
    await stall.check('ar-trust');
    await stall.tap('continue');
    await stall.see('sell.request');
    await stall.check('ar-request');
    await exchange();
    await stall.see('verdict.declined', 'cause.not_guaranteed');
    await Promise.all([stall.check('ar-declined'), member.check('ar-voucher')]);

    await member.tap('declined.button');
    await member.see('declined.meaning');
    await member.check('ar-what-would-help');
    await member.tap('proof.show');
    await member.page.locator('section:not([hidden]) .code').waitFor();
    await member.check('ar-proof');
    await stall.film(member);
    await stall.tap('proof.scan');
    await stall.see('verdict.accepted', 'sale.guaranteed');
    await stall.check('ar-accepted');
    await member.tap('back');
    // Showing the proof has taken back the word that the payment was declined.
    await member.see('activity.promised');
  });

  step('the verdict, Activity and the record give that sale one deadline, which is over a week away', async () => {
    const said = await stateOnScreen(stall, '.loud');
    await stall.tap('details');
    await stall.check('ar-details');
    await stall.tap('back');
    await stall.tap('done');
    await stall.tab('activity');
    assert.equal(await stateOnScreen(stall, '.state'), said);
    await stall.check('ar-activity');
    await stall.page.locator('.row:has(.state)').click();
    assert.equal(await stateOnScreen(stall, 'dd'), said);
    await stall.check('ar-record');
    await stall.tap('back');
    const rows = readFileSync(await stall.download('activity.export', 'roll.csv'), 'utf8').split('\n');
    const [time, , , state, until] = rows[1].split(';');
    assert.ok(Date.parse(until) - Date.parse(time) > 7 * DAY && state === stall.sentence('state.guaranteed'), rows[1]);
    await stall.tap('done');
    await stall.tab('sell');
  });

  step('small payments take no password, up to their sum', async () => {
    await member.tab('settings');
    await member.tap('small.title');
    await member.fill({ 'small.daily': '١٠' });
    await member.check('ar-small');
    await member.sign('save');
    await member.see('small.is');
    // Ten minutes pass, after which the key signs nothing else.
    await member.page.workers()[0].evaluate('{ const now = Date.now; Date.now = () => now() + 600_000 }');
    await member.page.evaluate(`document.dispatchEvent(new Event('visibilitychange'))`);

    for (const [amount, passwords] of [
      ['7', 0],
      ['4', 1],
    ] as const) {
      await stall.charge(amount);
      await member.pointAt(stall);
      await member.tab('pay');
      await member.see('sign.voucher.meaning');
      assert.equal(await member.field('field.password').count(), passwords);
      await member.check('ar-pay');
      await member.sign('sign.voucher.button');
      await member.see('pay.voucherHint');
      await stall.pointAt(member);
      await stall.tap('sell.scan');
      await stall.see('verdict.accepted');
      await finish();
    }
    await member.tab('credit');
    await member.see('allowance.where', 'credit.willOwe', /^٢[٨٩]٫/);
    await member.check('ar-credit');
  });

  step('the twelve words set a new password, and a courier cashes two shops on one trip', async () => {
    await stall.context.addInitScript(SHARE_SHEET);
    await stall.page.reload();
    await stall.tab('activity');
    await stall.tap('courier.title');
    await stall.check('ar-courier');
    await stall.tap('courier.send');
    await stall.sign('courier.make');
    await stall.see('cause.wrong_password', 'courier.deadline');
    await stall.check('ar-errand');
    await stall.tap('forgotten.title');
    await stall.fill({ 'start.phrase': `${phrase}//other`, 'field.newPassword': PASSWORD, 'field.again': PASSWORD });
    await stall.tap('forgotten.button');
    await stall.see('cause.other_account');
    await stall.check('ar-forgotten');
    await stall.fill({ 'start.phrase': phrase });
    await stall.tap('forgotten.button');
    await stall.tap('courier.make');
    const errand = await shared(stall, 'stall.txt');
    await stall.check('ar-handing');
    await stall.tap('done');

    await baker('accept', (await coop('pay', (await baker('request', '9')).message)).message, '--force');
    await baker('courier', 'send', '-o', 'baker.txt');
    await coop('backup', 'coop.db');
    await courier.restore(app, join(folder, 'coop.db'));
    await courier.tab('settings');
    await courier.tap('courier.title');
    await courier.field('courier.open').setInputFiles([errand, join(folder, 'baker.txt'), await courier.photo()]);
    await courier.see('courier.kept', 'cause.no_courier_file', 'courier.beOnline', /^31,00$/, /^9,00$/);
    await courier.check('fr-carrying');
    await courier.tap('courier.run');
    await courier.see('courier.answered');
    assert.equal(await courier.find('courier.beOnline').count(), 0);
    await courier.tap('courier.empty');
    await courier.check('fr-emptying');
    await courier.tap('back');
    const answer = await courier.download('courier.answer', 'answer.txt');
    await courier.context.close();

    assert.equal(Math.round(Number((await baker('courier', 'receive', answer)).free)), 9);
    // This is what Android does when the user picks the app on the share sheet.
    await stall.page.goto('about:blank');
    await stall.page.setContent(
      `<form action="${app}shared" method="post" enctype="multipart/form-data"><input type="file" name="files"><button>Share</button></form>`,
    );
    await stall.page.setInputFiles('input', answer);
    await stall.page.click('button');
    await stall.tap('continue');
    await stall.see('courier.taken', /31,00/);
    await stall.check('ar-answer');
    await stall.tap('back');
    await stall.tab('activity');
    await stall.see('state.settled');
    assert.equal(await stall.find('activity.uncashed').count(), 0);
  });

  step('sales can be searched, and every other screen reads from the right too', async () => {
    await stall.fill({ 'activity.search': '7' });
    await stall.page.waitForFunction(`document.querySelectorAll('.row:has(.state)').length === 1`);
    await stall.check('ar-search');
    const screens = {
      activity: ['action.send.title'],
      credit: ['action.reserve.title', 'sign.loanOut.title', 'action.cover.title', 'sign.membershipOut.title'],
      settings: [
        'settings.policy',
        'settings.contacts',
        'settings.nodes',
        'backup.title',
        'settings.password',
        'remove.title',
      ],
    };
    for (const [tab, rows] of Object.entries(screens)) {
      await stall.tab(tab);
      await stall.check(`ar-tab-${tab}`);
      for (const row of rows) {
        await stall.tap(row);
        await stall.check(`ar-${row}`);
        await stall.tap('back');
      }
    }
    await stall.tap(/./, 'header');
    await stall.check('ar-sync');
    await stall.tap('back');
  });

  step('a stall that has lost its phone is paid from its customer’s copies', async () => {
    await stall.tab('sell');
    await stall.charge('12');
    await exchange();
    await stall.see('verdict.accepted');
    await finish();
    await stall.context.close();

    await heir.open(link);
    await heir.tap('start.haveKey');
    await heir.fill({ 'start.phrase': phrase });
    await heir.tap('continue');
    await heir.fill({ 'field.newPassword': PASSWORD, 'field.again': PASSWORD });
    await heir.tap('start.create');
    await heir.see('sync.justNow');
    await heir.check('sw-keypad');
    await member.page.locator('.row:has(.state)').first().click();
    await member.tap('copies.show');
    await member.page.locator('section:not([hidden]) .code').waitFor();
    await member.check('ar-copies');
    await heir.film(member);
    await heir.tab('settings');
    await heir.tap('recover.title');
    await heir.see(/^43\.00$/);
    await heir.check('sw-recover');
    await heir.tap('done');
    await heir.see('notice.cashed');
    await heir.check('sw-activity');
    const copy = terminal('heir');
    await copy('restore', await heir.backUp('heir.db'));
    assert.equal(await balance(copy), 20 + 7 + 4 + 12);
  });

  step('no screen had a fault', () =>
    assert.deepEqual(
      phones.flatMap((phone) => phone.faults),
      [],
    ),
  );
});
