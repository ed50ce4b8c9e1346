// A guarantor covers a shop and admits two members, one in each way. A reserve and the cover then pay the shop.

import { type ApiPromise, Keyring } from '@polkadot/api';
import { randomAsU8a } from '@polkadot/util-crypto';
import { DAY, TOKEN, ask, claim, invitation, join, send, signVoucher, started, tx } from './overdraft.js';
import type { Happening } from './overdraft.js';

export type Step = 'cover' | 'signed member' | 'offered member' | 'reserve' | 'claim' | 'voucher' | 'repay' | 'notice';

export async function tellCovers(
  api: ApiPromise,
  log: (what: string, detail: unknown) => void,
): Promise<Record<Step, Happening[]>> {
  await started(api);
  const keyring = new Keyring({ type: 'sr25519' });
  const coop = keyring.addFromUri('//Ferdie');
  const newKey = (): typeof coop => keyring.addFromSeed(randomAsU8a(32));
  const penniless = newKey();
  const saver = newKey();
  const shop = newKey();
  const steps: Partial<Record<Step, Happening[]>> = {};
  const step = async (name: Step, events: Promise<Happening[]>): Promise<Happening[]> => {
    log(name, (steps[name] = await events));
    return events;
  };

  await step('cover', send(api, tx(api, 'lockCover', shop.address, 100n * TOKEN, 30 * DAY), coop));

  // One way to become a member: both parties sign the same bytes, perhaps offline. The member needs no account.
  await step(
    'signed member',
    join(api, await invitation(api, coop.address, penniless.address, 40n * TOKEN), coop, penniless),
  );

  // The other way: two ordinary transactions. This guarantor takes 2% of each draw.
  await send(api, tx(api, 'pay', saver.address, 11n * TOKEN, 0), coop);
  const terms = { ...(await invitation(api, coop.address, saver.address, 40n * TOKEN)), fee: 20_000 };
  const [offered] = await send(api, tx(api, 'offerMembership', terms), coop);
  await step('offered member', send(api, tx(api, 'acceptMembership', offered?.invitation), saver));
  await step('reserve', send(api, tx(api, 'lockReserve', shop.address, 10n * TOKEN, 30 * DAY), saver));

  // The cover pays up to the member's limit, and the rest stays as arrears.
  await step('claim', claim(api, await signVoucher(api, penniless, shop.address, 45n * TOKEN), shop));

  // A voucher draws on the balance, the reserve, the loans and last the cover.
  const voucher = await signVoucher(api, saver, shop.address, 30n * TOKEN);
  log('dry run', (await ask(api, 'dryRunSettlement', voucher)).toHuman());
  await step('voucher', send(api, tx(api, 'settle', voucher, 128), shop));

  await send(api, tx(api, 'pay', saver.address, 30n * TOKEN, 0), coop);
  await step('repay', send(api, tx(api, 'repayCover', coop.address, shop.address, null), saver));
  await step('notice', send(api, tx(api, 'giveNotice', penniless.address), coop));
  return steps as Record<Step, Happening[]>;
}
