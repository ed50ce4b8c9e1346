// Opens a loan both ways, then pays through those loans with vouchers signed in JavaScript.

import { type ApiPromise, Keyring } from '@polkadot/api';
import { randomAsU8a } from '@polkadot/util-crypto';
import { TOKEN, agreement, ask, claim, payload, send, sign, signVoucher, started, tx } from './overdraft.js';
import type { Happening } from './overdraft.js';

export type Step = 'signed loan' | 'offered loan' | 'raw voucher' | 'wrapped voucher' | 'claim' | 'repay';

export async function tell(
  api: ApiPromise,
  log: (what: string, detail: unknown) => void,
): Promise<Record<Step, Happening[]>> {
  await started(api);
  const keyring = new Keyring({ type: 'sr25519' });
  const alice = keyring.addFromUri('//Alice');
  const charlie = keyring.addFromUri('//Charlie');
  const payer = keyring.addFromSeed(randomAsU8a(32));
  const shop = keyring.addFromSeed(randomAsU8a(32));
  const steps: Partial<Record<Step, Happening[]>> = {};
  const step = async (name: Step, events: Promise<Happening[]>): Promise<Happening[]> => {
    log(name, (steps[name] = await events));
    return events;
  };

  // A borrower needs a little of its own, for deposits and fees.
  await send(api, tx(api, 'pay', payer.address, TOKEN, 0), alice);

  // One way to open a loan: both parties sign the same bytes, perhaps offline, and anyone registers them.
  const terms = await agreement(api, alice.address, payer.address, 40n * TOKEN);
  const bytes = await payload(api, 'agreement', terms);
  const signed = {
    agreement: terms,
    lenderSignature: sign(alice, bytes),
    borrowerSignature: sign(payer, bytes, 'wrapped'),
  };
  await step('signed loan', send(api, tx(api, 'openLoan', signed), charlie));

  // The other way: two ordinary transactions.
  const offer = await agreement(api, charlie.address, payer.address, 40n * TOKEN);
  const [offered] = await send(api, tx(api, 'offerLoan', offer), charlie);
  await step('offered loan', send(api, tx(api, 'acceptLoan', offered?.loan), payer));

  // The payer has under one token, so its lenders pay. The shop has no account, so it claims.
  const first = await signVoucher(api, payer, shop.address, 20n * TOKEN);
  log('dry run', (await ask(api, 'dryRun', first)).toHuman());
  await step('claim', claim(api, first, shop));

  // Now it can send ordinary transactions. 128 is the most loans that a settlement reads.
  await step(
    'raw voucher',
    send(api, tx(api, 'settle', await signVoucher(api, payer, shop.address, 20n * TOKEN), 128), shop),
  );
  const wrapped = await signVoucher(api, payer, shop.address, 30n * TOKEN, 'wrapped');
  const [drawn] = await step('wrapped voucher', send(api, tx(api, 'settle', wrapped, 128), shop));

  // With no amount, `repay` pays all that is owed on a loan.
  await send(api, tx(api, 'pay', payer.address, 100n * TOKEN, 0), alice);
  await step('repay', send(api, tx(api, 'repay', drawn?.loan, null), payer));
  return steps as Record<Step, Happening[]>;
}
