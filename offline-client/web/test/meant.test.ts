// Money moves only as the user meant, and no screen calls done what is not.

import assert from 'node:assert/strict';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Gate, folder, serveApp, startNode, terminal } from '../tools/harness/market.js';
import { Phone } from '../tools/harness/phone.js';
import { Monkey } from './monkey.js';
import { step } from './steps.js';

const SEED = Number(process.env.SEED || 1);
const STEPS = Number(process.env.STEPS || 120);

/** The kind of row that each kind of confirmation makes in the history. */
const ROWS = {
  send: 'send out',
  reserve: 'reserve out',
  cover: 'cover out',
  repay: 'repay out',
  notice: 'notice out',
  collect: 'interest in',
  voucher: 'voucher out',
  refund: 'voucher out',
  loanOut: 'loan out',
  loanIn: 'loan in',
  membershipOut: 'membership out',
  membershipIn: 'membership in',
};

describe('a hasty user', () => {
  const [phone, customer] = [
    { name: 'hasty', deniesCamera: true },
    { name: 'returner', deniesCamera: true },
  ].map((owner) => new Phone(owner));
  const [owner, bank, cafe, baker] = ['owner', 'bank', 'cafe', 'baker'].map(terminal);
  const refunds = [];
  let node;
  let gate;
  let app;
  let me;
  let shops;
  let copies = 0;

  async function setOnline(isOnline) {
    gate.set(isOnline ? 'open' : 'shut');
    await phone.context.setOffline(!isOnline);
  }

  async function install(onto, user, name) {
    await user('backup', `${name}.db`);
    await onto.restore(app, join(folder, `${name}.db`));
  }

  async function open(tab, row, fields = {}) {
    await phone.tab(tab);
    await phone.tap(row);
    await phone.fill(fields);
  }

  async function scan(file) {
    await phone.tab('pay');
    await phone.field('scan.picture').setInputFiles(join(folder, file));
    await phone.page.locator('section:not([hidden]) :is(.figure, [role=alert])').first().waitFor();
  }

  async function lock(kind, shop, amount) {
    await open('credit', `action.${kind}.title`, { 'field.shop': shop, 'field.amount': amount });
    await phone.tap('continue');
  }

  /** The phone's wallet on the command line, after a sync of its own. */
  async function books() {
    const backup = await phone.backUp(`${++copies}.db`);
    const copy = terminal(`copy${copies}`);
    await copy('restore', backup);
    await copy('sync', '--url', node);
    return copy;
  }

  before(async () => {
    [node, app] = await Promise.all([startNode(), serveApp()]);
    gate = await Gate.before(node);
    const enrol = async (user, name) => (await user('init', '--url', gate.url, '--suri', `//${name}`)).address;
    [me, , ...shops] = await Promise.all([
      enrol(owner, 'Hasty'),
      enrol(bank, 'Alice'),
      enrol(cafe, 'Dave'),
      enrol(baker, 'Eve'),
    ]);

    // It owes a lender, has lent at interest, and has a member.
    await bank('send', '--to', me, '--amount', '1000');
    await owner('loan', 'accept', (await bank('loan', 'offer', '--to', me, '--amount', '900', '--for', '30d')).message);
    await baker(
      'loan',
      'accept',
      (await owner('loan', 'offer', '--to', shops[1], '--amount', '800', '--for', '1d', '--interest', '700')).message,
    );
    await baker(
      'cover',
      'join',
      (await owner('cover', 'invite', '--to', shops[1], '--limit', '600', '--for', '30d')).message,
    );
    await Promise.all([owner('sync'), baker('sync')]);
    await owner('send', '--to', shops[0], '--amount', '700');
    await bank('send', '--to', me, '--amount', '5000');
    await owner('sync');
    await owner('accept', (await cafe('pay', (await owner('request', '400')).message)).message, '--force');
    await Promise.all([install(phone, owner, 'hasty'), install(customer, cafe, 'returner')]);

    await customer.tab('activity');
    await customer.tap(/Payment.*400\.00/);
    await customer.tap('refund.ask');
    for (const [name, amount] of [
      ['first', '50'],
      ['again', '50'],
      ['second', '60'],
      ['third', '70'],
    ]) {
      await customer.field('field.amount').fill(amount);
      await customer.tap('continue');
      await customer.see('refund.askHint');
      copyFileSync(await customer.photo(), join(folder, `${name}.png`));
      refunds.push(`${name}.png`);
      await customer.tap('back');
    }
    await customer.context.close();
  });
  after(() => phone.context?.close());

  step('the keys stay where they are while a notice comes and goes', async () => {
    const places = () =>
      phone.page
        .locator('.keypad button')
        .evaluateAll((keys) => keys.map((key) => key.getBoundingClientRect().toJSON()));
    for (const height of [560, 900, 680]) {
      await phone.page.setViewportSize({ width: 360, height });
      await phone.page.locator('.notice').waitFor();
      const before = await places();
      for (let taps = 0; taps < 2; taps++) await phone.page.mouse.click(before[0].x + 20, before[0].bottom - 3);
      await phone.see(/^11$/);
      assert.deepEqual([await places(), await phone.page.locator('.notice').count()], [before, 0]);
      for (let taps = 0; taps < 2; taps++) await phone.tap('sell.erase');
    }
  });

  step('an action that has ended or failed never stands in for the next', async () => {
    await lock('cover', shops[0], '100');
    await phone.sign('confirm');
    await phone.see('action.cover.done', /^100\.00$/, new RegExp(shops[0]));
    await phone.page.goBack();

    await setOnline(false);
    await lock('reserve', shops[0], '300');
    await phone.see('action.reserve.meaning', /^300\.00$/);
    await phone.sign('confirm');
    await phone.see('action.unfinished', /^300\.00$/, new RegExp(shops[0]));
    await phone.page.goBack();
    await phone.see(/^Credit$/);
    await setOnline(true);
    await lock('reserve', shops[1], '30');
    await phone.see(/^30\.00$/, new RegExp(shops[1]));
    await phone.sign('confirm');
    await phone.see('action.reserve.done', /^30\.00$/, new RegExp(shops[1]));
    await phone.tap('done');
    const { reserves } = await (await books())('status');
    assert.deepEqual(
      reserves.map(({ payee, left }) => [payee, left]),
      [[shops[1], '30']],
    );
  });

  step('a top-up keeps its end unless the user chooses another, and says which', async () => {
    await open('credit', 'action.cover.title', { 'field.shop': shops[1], 'field.amount': '11' });
    await phone.field('field.term').selectOption({ index: 0 });
    await phone.tap('continue');
    await phone.sign('confirm');
    await phone.see('action.cover.done');
    await phone.tap('done');
    const ends = async () =>
      Object.fromEntries((await (await books())('cover', 'status')).covers.map(({ payee, end }) => [payee, end]));
    const before = (await ends())[shops[1]];

    await lock('cover', shops[1], '12');
    await phone.see('action.endStays');
    await phone.check('top-up');
    await phone.tap('back');
    await phone.field('field.term').selectOption({ index: 2 });
    await phone.tap('continue');
    await phone.see(/^30 days from now, also for the 11\.00/);
    await phone.tap('back');
    await phone.field('field.term').selectOption({ index: 0 });
    await phone.tap('continue');
    await phone.sign('confirm');
    await phone.see('action.cover.done');
    await phone.tap('done');
    // A day has 43,200 blocks, and the end moves by those that pass before the top-up is in one.
    const moved = (await ends())[shops[1]] - before;
    assert.ok(moved >= 0 && moved < 100, `${moved}`);
  });

  step('a refund that is asked for and given twice is paid once', async () => {
    const drawn = () => phone.page.getAttribute('section:not([hidden]) .code path', 'd');
    await scan(refunds[0]);
    await phone.sign('sign.refund.button');
    await phone.see('pay.voucherHint');
    const code = await drawn();
    await phone.page.goBack();
    await scan(refunds[1]);
    await phone.see('refund.given');
    assert.equal(await drawn(), code);
    await phone.check('refund-again');
    await phone.tap('done');
    await scan(refunds[2]);
    await phone.see(/^You have refunded 50\.00 of this sale already/);
    await phone.tap('back');
  });

  step(
    `taps, double taps, Back, reloads and a lost connection move only what was confirmed (seed ${SEED})`,
    async (context) => {
      const earlier = (await (await books())('history')).history;
      let count = 0;
      const fresh = () => (1 + ++count / 100).toFixed(2);
      const handed = async (user, ...words) => user(...words, '-o', `${count}.png`).then(() => scan(`${count}.png`));
      const flows = {
        send: (pick) => open('activity', 'action.send.title', { 'fact.to': pick(shops), 'field.amount': fresh() }),
        reserve: (pick) =>
          open('credit', 'action.reserve.title', { 'field.shop': pick(shops), 'field.amount': fresh() }),
        cover: (pick) => open('credit', 'action.cover.title', { 'field.shop': pick(shops), 'field.amount': fresh() }),
        repay: () => open('credit', 'action.repay.title', { 'field.amount': fresh() }),
        collect: () => open('credit', 'action.collect.title'),
        notice: async () => {
          await phone.tab('credit');
          const member = phone.page.getByRole('button', { name: /Member.*600\.00/ });
          if (await member.count()) await member.click();
        },
        voucher: (pick) => handed(pick([cafe, baker]), 'request', fresh()),
        refund: (pick) => scan(pick(refunds)),
        loanOut: (pick) =>
          open('credit', 'sign.loanOut.title', { 'fact.borrower': pick(shops), 'field.amount': fresh() }),
        membershipOut: () =>
          open('credit', 'sign.membershipOut.title', { 'fact.member': shops[0], 'member.total': fresh() }),
        loanIn: () => handed(bank, 'loan', 'offer', '--to', me, '--amount', fresh(), '--for', '9d'),
        membershipIn: () => handed(bank, 'cover', 'invite', '--to', me, '--limit', fresh(), '--for', '9d'),
      };
      const monkey = new Monkey(phone, flows, setOnline, SEED);
      await monkey.play(STEPS);
      while (await phone.page.locator('header progress').count()) await sleep(200);
      await phone.page.reload();

      const isLive = ({ state }) => !['failed', 'refused'].includes(state);
      const same = (one, other) =>
        ['time', 'kind', 'direction', 'amount'].every((field) => one[field] === other[field]);
      const rows = (await (await books())('history')).history.filter(
        (row) => isLive(row) && !earlier.some((old) => same(old, row)),
      );
      const moved = rows.filter(({ kind, direction }) => Object.values(ROWS).includes(`${kind} ${direction}`));
      const shows = (screen) => (row) =>
        (screen.kind === 'signed' || ROWS[screen.kind] === `${row.kind} ${row.direction}`) &&
        (screen.amount === null || screen.amount === Number(row.amount)) &&
        (screen.address === null || screen.address === row.account);
      const story = `\n${monkey.story.join('\n')}`;

      // One confirmation is good for one movement.
      const unused = [...monkey.consents];
      for (const row of moved) {
        const place = unused.findIndex((consent) => shows(consent)(row));
        assert.ok(place >= 0, `nobody confirmed ${JSON.stringify(row)}${story}`);
        unused.splice(place, 1);
      }
      for (const claim of monkey.claims) {
        const isTrue = [...earlier, ...moved].some((row) => shows(claim)(row) && row.state !== 'unconfirmed');
        assert.ok(isTrue, `a screen called ${JSON.stringify(claim)} done${story}`);
      }
      context.diagnostic(
        JSON.stringify({
          ...monkey.counts,
          confirmed: monkey.consents.length,
          moved: moved.length,
          calledDone: monkey.claims.length,
        }),
      );
      assert.ok(
        moved.length >= 6 &&
          monkey.claims.length >= 6 &&
          ['back', 'reload', 'offline', 'double tap'].every((what) => monkey.counts[what]),
        'too tame',
      );
      assert.deepEqual(phone.faults, []);
    },
  );
});
