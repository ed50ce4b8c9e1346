import { Keyring } from '@polkadot/api';
import type { Result } from '@polkadot/types';
import type { Codec } from '@polkadot/types/types';
import { randomAsHex } from '@polkadot/util-crypto';
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import {
  TOKEN,
  agreement,
  ask,
  claim,
  idOf,
  invitation,
  payload,
  send,
  sign,
  signVoucher,
  started,
  tx,
} from '../src/overdraft.js';
import { tellCovers } from '../src/covers.js';
import { encodePayload } from './layouts.js';
import { tell } from '../src/story.js';
import { tellTotals } from '../src/totals.js';
import { program, startNode } from './node.js';

const SCHEMES = ['sr25519', 'ed25519', 'ecdsa'] as const;
const key = (uri, type: (typeof SCHEMES)[number] = 'sr25519') => new Keyring({ type }).addFromUri(uri);
const sum = (amounts) => amounts.reduce((total, amount) => total + BigInt(amount), 0n);

describe('a live node', { concurrency: true }, () => {
  let api, url, folder, stop;
  before(async () => {
    ({ api, url, folder, stop } = await startNode());
    await started(api);
  });
  after(() => stop());

  // Two stories have the same guarantor, so one waits for the other.
  let telling;
  const coversTold = () => (telling ??= tellCovers(api, () => {}));

  test('the example opens a loan both ways and settles through lenders', async () => {
    const steps = await tell(api, () => {});
    const loans = [steps['signed loan'], steps['offered loan']].map(([opened]) => {
      assert.deepEqual([opened.name, opened.amount], ['LoanOpened', `${40n * TOKEN}`]);
      return opened.loan;
    });
    for (const [name, tokens] of [
      ['claim', 20n],
      ['raw voucher', 20n],
      ['wrapped voucher', 30n],
    ] as const) {
      const settled = steps[name].find((event) => event.name === 'Settled');
      const draws = steps[name].filter((event) => event.name === 'Drawn');
      assert.deepEqual([sum([settled.fromBalance, settled.fromLoans]), settled.short], [tokens * TOKEN, '0']);
      assert.ok(draws.length > 0 && draws.every((draw) => loans.includes(draw.loan)));
      assert.equal(sum(draws.map((draw) => draw.fromLock)), sum([settled.fromLoans, settled.fee]));
    }
    assert.deepEqual([steps.repay[0].name, steps.repay[0].debt], ['Repaid', '0']);
  });

  test('the example shares a total out, and three payees get no more than that', async () => {
    await coversTold();
    const steps = await tellTotals(api, () => {});
    const names = (['join', 'allow', 'forgive', 'suspend'] as const).flatMap((step) =>
      steps[step].map(({ name }) => name),
    );
    assert.deepEqual(names, [
      'JoinedWithTotal',
      'AllowanceSet',
      'AllowanceSet',
      'RepaidFor',
      'CoverRepaid',
      'TotalLowered',
    ]);
    const drawn = [steps.stall, steps.baker, steps.grocer].map(([{ amount }]) => BigInt(amount) / TOKEN);
    assert.deepEqual(drawn, [10n, 20n, 30n]);

    const [guarantor, member, payee] = ['//Alice', '//Bob', '//Shop'].map((uri) => key(uri).publicKey);
    const terms = { ...(await invitation(api, '', '', TOKEN)), guarantor, member };
    for (const [kind, name, fields] of [
      ['total-invitation', 'totalInvitation', { terms, savings: 2n, allowances: [[payee, 3n]] }],
      ['allowances', 'allowanceChange', { member, counter: 4, validUntil: 5, shares: [[payee, 6n]] }],
    ] as const) {
      assert.deepEqual(encodePayload(kind, api.genesisHash.toHex(), fields), await payload(api, name, fields));
    }
  });

  test('the example admits members both ways, and pays from a reserve and a cover', async () => {
    const steps = await coversTold();
    const names = (step) => steps[step].map((event) => event.name);
    const firsts = ['cover', 'signed member', 'offered member', 'reserve', 'notice'].flatMap(names);
    assert.deepEqual(firsts, ['CoverLocked', 'Joined', 'Joined', 'ReserveLocked', 'NoticeGiven']);
    assert.deepEqual([steps.claim[0].amount, steps.claim[1].short], [`${40n * TOKEN}`, `${5n * TOKEN}`]);
    assert.deepEqual(names('voucher'), ['ReserveDrawn', 'CoverDrawn', 'Settled']);
    const [reserve, cover, settled] = steps.voucher;
    assert.deepEqual([reserve.amount, cover.amount, settled.short], [`${10n * TOKEN}`, settled.fromLoans, '0']);
    assert.deepEqual([steps.repay[0].amount, steps.repay[0].debt], [`${sum([cover.amount, cover.fee])}`, '0']);
    assert.equal((await ask(api, 'coverRoom', cover.member, cover.payee)).toString(), `${40n * TOKEN}`);
    assert.equal(
      (await api.query.overdraft.covers(cover.guarantor, cover.payee)).unwrap().left.toBigInt(),
      60n * TOKEN,
    );
    assert.equal((await api.query.overdraft.patrons.keys(cover.payee)).length, 2);

    const guarantor = key('//Alice');
    const member = key('//Bob');
    const terms = await invitation(api, guarantor.address, member.address, TOKEN);
    const fields = { ...terms, guarantor: guarantor.publicKey, member: member.publicKey };
    assert.equal(
      idOf(encodePayload('invitation', api.genesisHash.toHex(), fields)),
      idOf(await payload(api, 'invitation', terms)),
    );
  });

  test('a bundle declares what the chain says that it weighs, as the manual shows', async () => {
    const [bob, shop] = [key('//Bob'), key('//Charlie')];
    const vouchers = [];
    for (let count = 0; count < 8; count++) vouchers.push(await signVoucher(api, bob, shop.address, TOKEN));
    const atItsWorst = tx(api, 'settleBundle', vouchers, 4);
    const expected = (await ask<Result<Codec, Codec>>(api, 'callWeight', shop.address, atItsWorst.method.toHex())).asOk;
    const within = tx(api, 'settleBundleWithin', vouchers, 4, expected);
    const [less, more] = await Promise.all([within, atItsWorst].map((call) => call.paymentInfo(shop)));
    assert.ok(2n * less.weight.refTime.toBigInt() < more.weight.refTime.toBigInt());
    const events = await send(api, within, shop);
    assert.deepEqual(
      events.map((event) => event.name),
      Array(8).fill('Settled'),
    );
  });

  test('every kind of key signs in both forms, and a bad item spoils no bundle', async () => {
    const bob = key('//Bob');
    const payee = key('//Payee').address;
    const bundle = [];
    for (const payer of SCHEMES.map((scheme) => key('//Payer', scheme))) {
      await send(api, tx(api, 'pay', payer.address, 10n * TOKEN, 0), bob);
      bundle.push(await signVoucher(api, payer, payee, TOKEN), await signVoucher(api, payer, payee, TOKEN, 'wrapped'));
    }
    const events = await send(api, tx(api, 'settleBundle', [bundle[0], ...bundle], 0), bob);
    assert.deepEqual(
      events.map((event) => event.name),
      ['Settled', 'VoucherRefused', ...Array(5).fill('Settled')],
    );
    assert.equal((await ask(api, 'dryRun', bundle[0])).toJSON().err.name, 'VoucherAlreadySettled');
    await assert.rejects(
      send(api, tx(api, 'settle', bundle[0], 0), bob),
      /VoucherAlreadySettled: This voucher has been settled/,
    );
    await assert.rejects(
      claim(api, await signVoucher(api, key('//Broke'), payee, TOKEN), key('//Payee')),
      /Inability to pay/,
    );
  });

  test('identity, a bundle of loans, arrears, interest and collection are all within reach', async () => {
    const dave = key('//Dave');
    const debtor = key('//Debtor');
    const shop = key('//Eve');
    await send(api, tx(api, 'pay', debtor.address, 2n * TOKEN, 0), dave);
    const commitment = idOf(
      await payload(api, 'identity', { account: debtor.address, name: 'Dee', salt: randomAsHex(16) }),
    );
    assert.equal((await send(api, tx(api, 'setIdentity', commitment), debtor))[0].commitment, commitment);

    const usual = await agreement(api, dave.address, debtor.address, 5n * TOKEN);
    const terms = { ...usual, onlyPayee: shop.address, interest: TOKEN, repaymentTime: 0 };
    const bytes = await payload(api, 'agreement', terms);
    const signed = { agreement: terms, lenderSignature: sign(dave, bytes), borrowerSignature: sign(debtor, bytes) };
    const [{ loan }] = await send(api, tx(api, 'openLoans', [signed]), dave);
    assert.equal(loan, idOf(bytes));

    const [, settled] = await send(
      api,
      tx(api, 'settle', await signVoucher(api, debtor, shop.address, 9n * TOKEN), 8),
      shop,
    );
    assert.equal(
      (await api.query.overdraft.arrears(debtor.address, settled.voucher)).unwrap().owed.toString(),
      settled.short,
    );
    await send(api, tx(api, 'pay', debtor.address, 20n * TOKEN, 0), dave);
    assert.equal((await send(api, tx(api, 'collectArrears', debtor.address, settled.voucher, 8), shop))[0].short, '0');
    assert.equal((await send(api, tx(api, 'collectOverdue', debtor.address, loan), shop))[0].amount, `${5n * TOKEN}`);
    assert.equal((await send(api, tx(api, 'claimInterest', debtor.address, loan), dave))[0].name, 'InterestPaid');
    assert.equal((await api.query.overdraft.tallies.entries('0x00000000', debtor.address)).length, 2);
  });

  test('calls, events, errors, storage and constants have docs to display', () => {
    for (const section of [api.tx, api.events, api.errors, api.query, api.consts]) {
      const items = Object.entries<{ meta }>(section.overdraft).filter(([name]) => name !== 'palletVersion');
      assert.deepEqual(
        items.filter(([, item]) => item.meta.docs.length === 0),
        [],
      );
    }
  });

  test('keys go from polkadot-js to the client and back', () => {
    for (const scheme of SCHEMES) {
      const pair = key('//Traveller', scheme);
      const home = join(folder, scheme);
      const env = { OVERDRAFT_HOME: home, OVERDRAFT_PASSWORD: 'wallet', OVERDRAFT_IMPORT_PASSWORD: 'export' };
      const client = (...words) =>
        JSON.parse(execFileSync(program('overdraft'), ['--json', ...words], { env, stdio: 'pipe' }).toString());
      writeFileSync(`${home}.json`, JSON.stringify(pair.toJson('export')));
      assert.equal(client('init', '--url', url, '--key-file', `${home}.json`).address, pair.address);
      client('key', 'export', `${home}.out`);
      const back = new Keyring().addFromJson(JSON.parse(readFileSync(`${home}.out`, 'utf8')));
      back.unlock('wallet');
      assert.ok(back.address === pair.address && pair.verify('hello', back.sign('hello'), pair.publicKey));
    }
  });
});
