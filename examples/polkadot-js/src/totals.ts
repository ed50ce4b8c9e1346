// A member with a total shares it out among shops. Whatever it signs, its guarantor loses no more than that total.

import { type ApiPromise, Keyring } from '@polkadot/api';
import type { KeyringPair } from '@polkadot/keyring/types';
import type { Option, Struct } from '@polkadot/types';
import { randomAsU8a } from '@polkadot/util-crypto';
import {
  DAY,
  TOKEN,
  ask,
  height,
  idOf,
  invitation,
  payload,
  send,
  sendGeneral,
  sign,
  signVoucher,
  started,
  tx,
} from './overdraft.js';
import type { Happening, Invitation } from './overdraft.js';

/** Payees, each with its allowance. */
export type Shares = [payee: string, amount: bigint][];

/** The `limit` of its terms is the total. */
export interface TotalInvitation {
  terms: Invitation;
  savings: bigint;
  allowances: Shares;
}

/** Registers a membership with a total that both parties sign. */
export async function joinWithTotal(
  api: ApiPromise,
  terms: TotalInvitation,
  guarantor: KeyringPair,
  member: KeyringPair,
): Promise<Happening[]> {
  const bytes = await payload(api, 'totalInvitation', terms);
  const signed = {
    invitation: terms,
    guarantorSignature: sign(guarantor, bytes),
    memberSignature: sign(member, bytes),
  };
  const isOurs = (event: Happening): boolean => event.name === 'JoinedWithTotal' && event.invitation === idOf(bytes);
  return sendGeneral(api, tx(api, 'joinWithTotal', signed), isOurs);
}

/** Sets some of a member's allowances. The member needs no balance. */
export async function setAllowances(api: ApiPromise, member: KeyringPair, shares: Shares): Promise<Happening[]> {
  const counter = (await ask<Option<Struct>>(api, 'totalSummary', member.address)).unwrap().get('counter');
  const change = { member: member.address, counter, validUntil: (await height(api)) + DAY, shares };
  const signed = { change, signature: sign(member, await payload(api, 'allowanceChange', change)) };
  const isOurs = (event: Happening): boolean => event.name === 'AllowanceSet' && event.member === member.address;
  return sendGeneral(api, tx(api, 'setAllowances', signed), isOurs);
}

export type Step = 'join' | 'allow' | 'stall' | 'baker' | 'grocer' | 'forgive' | 'suspend';

export async function tellTotals(
  api: ApiPromise,
  log: (what: string, detail: unknown) => void,
): Promise<Record<Step, Happening[]>> {
  await started(api);
  const keyring = new Keyring({ type: 'sr25519' });
  const coop = keyring.addFromUri('//Ferdie');
  const newKey = (): KeyringPair => keyring.addFromSeed(randomAsU8a(32));
  const member = newKey();
  const shops = { stall: newKey().address, baker: newKey().address, grocer: newKey().address };
  const steps: Partial<Record<Step, Happening[]>> = {};
  const step = async (name: Step, events: Promise<Happening[]>): Promise<void> =>
    log(name, (steps[name] = await events));

  const covers = Object.values(shops).map((payee) => ({ payee, amount: 100n * TOKEN, duration: 30 * DAY }));
  await send(api, tx(api, 'lockCovers', covers), coop);
  const terms = await invitation(api, coop.address, member.address, 60n * TOKEN);
  await step(
    'join',
    joinWithTotal(api, { terms, savings: 0n, allowances: [[shops.grocer, 30n * TOKEN]] }, coop, member),
  );
  await step('allow', setAllowances(api, member, [[shops.baker, 20n * TOKEN]]));
  log('summary', (await ask(api, 'totalSummary', member.address)).toHuman());

  // The member signs its whole total away three times. The stall comes first, and gets only the spare.
  for (const name of ['stall', 'baker', 'grocer'] as const) {
    const voucher = await signVoucher(api, member, shops[name], 60n * TOKEN);
    await step(name, send(api, tx(api, 'settle', voucher, 128), coop));
  }

  // Anyone can repay for a member. A guarantor that does so forgives the debt.
  await step('forgive', send(api, tx(api, 'repayCoverFor', member.address, coop.address, shops.stall, null), coop));
  await step('suspend', send(api, tx(api, 'lowerTotal', member.address, 0), coop));
  return steps as Record<Step, Happening[]>;
}
