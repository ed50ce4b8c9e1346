// The few helpers that Overdraft needs on top of @polkadot/api. Every type comes from the chain's metadata.

import type { ApiPromise } from '@polkadot/api';
import type { SubmittableExtrinsic } from '@polkadot/api/types';
import type { KeyringPair } from '@polkadot/keyring/types';
import { GeneralExtrinsic } from '@polkadot/types';
import type { Bytes, Result, Vec } from '@polkadot/types';
import type { DispatchError, Event, EventRecord } from '@polkadot/types/interfaces';
import type { Codec } from '@polkadot/types/types';
import { u8aToHex, u8aWrapBytes } from '@polkadot/util';
import { blake2AsHex, randomAsHex } from '@polkadot/util-crypto';

export const TOKEN = 10n ** 12n;
/** Blocks in a day. */
export const DAY = 43_200;

/** How a key is shown a payload: as it is, or between <Bytes> and </Bytes> as a browser wallet's signRaw does. */
export type Form = 'raw' | 'wrapped';
/** What can be signed. */
export type Kind =
  | 'voucher'
  | 'agreement'
  | 'claim'
  | 'identity'
  | 'invitation'
  | 'totalInvitation'
  | 'allowanceChange'
  | 'acknowledgement';
export type Signature = Record<string, string>;

export interface Voucher {
  payer: string;
  payee: string;
  amount: bigint;
  challenge: string;
  validUntil: number;
}

export interface SignedVoucher {
  voucher: Voucher;
  signature: Signature;
}

export interface Agreement {
  lender: string;
  borrower: string;
  amount: bigint;
  backstop: bigint;
  onlyPayee: string | null;
  start: number;
  openBy: number;
  duration: number;
  repaymentTime: number;
  interest: bigint;
  openingFee: bigint;
  closingFee: bigint;
  lenderReputation: number;
  borrowerReputation: number;
  salt: string;
}

export interface Invitation {
  guarantor: string;
  member: string;
  limit: bigint;
  issued: number;
  openBy: number;
  duration: number;
  notice: number;
  repaymentTime: number;
  /** In millionths of each draw. */
  fee: number;
  salt: string;
}

/** One of the pallet's events, with its fields as strings. */
export type Happening = Record<string, string> & { name: string };

export function required<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Error(`this chain has no ${what}`);
  return value;
}

/** A call of any pallet. */
export function call(
  api: ApiPromise,
  pallet: string,
  name: string,
  ...args: unknown[]
): SubmittableExtrinsic<'promise'> {
  return required(api.tx[pallet]?.[name], `call ${pallet}.${name}`)(...args);
}

/** A call of the overdraft pallet. */
export function tx(api: ApiPromise, name: string, ...args: unknown[]): SubmittableExtrinsic<'promise'> {
  return call(api, 'overdraft', name, ...args);
}

/** A function of the runtime API. */
export async function ask<T extends Codec>(api: ApiPromise, name: string, ...args: unknown[]): Promise<T> {
  return required(api.call.overdraftApi?.[name], `runtime API overdraftApi.${name}`)<T>(...args);
}

/** The bytes to sign for a message. */
export async function payload(api: ApiPromise, kind: Kind, message: object): Promise<Uint8Array> {
  const result = await ask<Result<Bytes, Codec>>(api, `${kind}Payload`, message);
  if (result.isErr) throw new Error(`the chain gave no payload: ${result.asErr.toString()}`);
  return result.asOk.toU8a(true);
}

/** A message's id. */
export function idOf(bytes: Uint8Array): string {
  return blake2AsHex(bytes);
}

export function sign(pair: KeyringPair, bytes: Uint8Array, form: Form = 'raw'): Signature {
  return { [pair.type]: u8aToHex(pair.sign(form === 'wrapped' ? u8aWrapBytes(bytes) : bytes)) };
}

export async function height(api: ApiPromise): Promise<number> {
  return (await api.rpc.chain.getHeader()).number.toNumber();
}

/** Waits for block 1, before which the chain cannot name its own genesis hash. */
export async function started(api: ApiPromise): Promise<void> {
  while ((await height(api)) === 0) await new Promise((resolve) => setTimeout(resolve, 250));
}

/** A loan of a day with no backstop, interest or fees. */
export async function agreement(api: ApiPromise, lender: string, borrower: string, amount: bigint): Promise<Agreement> {
  return {
    lender,
    borrower,
    amount,
    backstop: 0n,
    onlyPayee: null,
    start: 0,
    openBy: (await height(api)) + DAY,
    duration: DAY,
    repaymentTime: DAY,
    interest: 0n,
    openingFee: 0n,
    closingFee: 0n,
    lenderReputation: 0,
    borrowerReputation: 0,
    salt: randomAsHex(16),
  };
}

/** A membership of thirty days with a week's notice and no fee. */
export async function invitation(
  api: ApiPromise,
  guarantor: string,
  member: string,
  limit: bigint,
): Promise<Invitation> {
  const issued = await height(api);
  const times = { issued, openBy: issued + DAY, duration: 30 * DAY, notice: 7 * DAY, repaymentTime: 30 * DAY };
  return { guarantor, member, limit, ...times, fee: 0, salt: randomAsHex(16) };
}

export async function signVoucher(
  api: ApiPromise,
  payer: KeyringPair,
  payee: string,
  amount: bigint,
  form: Form = 'raw',
): Promise<SignedVoucher> {
  const validUntil = (await height(api)) + DAY;
  const voucher = { payer: payer.address, payee, amount, challenge: randomAsHex(16), validUntil };
  return { voucher, signature: sign(payer, await payload(api, 'voucher', voucher), form) };
}

function happenings(events: Event[]): Happening[] {
  return events
    .filter((event) => event.section === 'overdraft')
    .map(({ method, data }) => ({
      ...Object.fromEntries((data.names ?? []).map((field, index) => [field, String(data[index])])),
      name: method,
    }));
}

/** `failure` in the chain's own words. */
export function explain(api: ApiPromise, failure: DispatchError): Error {
  if (!failure.isModule) return new Error(failure.toString());
  const { name, docs } = api.registry.findMetaError(failure.asModule);
  return new Error(`${name}: ${docs.join(' ')}`);
}

/** Sends a signed transaction. Resolves to all its events once it is in a block, or rejects with its error. */
export function submit(api: ApiPromise, call: SubmittableExtrinsic<'promise'>, sender: KeyringPair): Promise<Event[]> {
  return new Promise((resolve, reject) => {
    const watching = call.signAndSend(sender, ({ dispatchError, events, isError, status }) => {
      if (!status.isInBlock && !isError) return;
      void watching.then((stop) => stop());
      if (dispatchError) reject(explain(api, dispatchError));
      else if (isError) reject(new Error(status.toString()));
      else resolve(events.map(({ event }) => event));
    });
    watching.catch(reject);
  });
}

/** Sends a transaction, and gives the pallet's own events. */
export async function send(
  api: ApiPromise,
  call: SubmittableExtrinsic<'promise'>,
  sender: KeyringPair,
): Promise<Happening[]> {
  return happenings(await submit(api, call, sender));
}

/** Sends a call that has no sender. Resolves to the pallet's events in the extrinsic that has the `wanted` one. */
export async function sendGeneral(
  api: ApiPromise,
  { method }: SubmittableExtrinsic<'promise'>,
  wanted: (event: Happening) => boolean,
): Promise<Happening[]> {
  // It must be a general transaction, sent as plain hex: send() and signAndSend() would wrap it a second time.
  // The chain ignores its nonce. A new one gives a new hash, past the pool's ban on a call that it refused earlier.
  const nonce = Number(randomAsHex(4));
  const general = new GeneralExtrinsic(api.registry, { payload: { method, era: '0x00', nonce, tip: 0 } } as never);
  const first = (await height(api)) + 1;
  await api.rpc('author_submitExtrinsic', general.toHex());

  // polkadot-js computes the wrong hash for a general transaction, so find it by its event.
  for (let block = first; block < first + 64; block++) {
    while ((await height(api)) < block) await new Promise((resolve) => setTimeout(resolve, 250));
    const at = await api.at(await api.rpc.chain.getBlockHash(block));
    const records = await required(at.query.system?.events, 'events')<Vec<EventRecord>>();
    const own = records.find(({ event }) => happenings([event]).some(wanted));
    if (own) return happenings(records.filter(({ phase }) => phase.eq(own.phase)).map(({ event }) => event));
  }
  throw new Error('the transaction left the pool without being included');
}

/** Cashes a voucher for a payee that has no balance. `owed` is its amount, or its arrears if it has been settled. */
export async function claim(
  api: ApiPromise,
  signed: SignedVoucher,
  payee: KeyringPair,
  owed: bigint = signed.voucher.amount,
): Promise<Happening[]> {
  const voucher = idOf(await payload(api, 'voucher', signed.voucher));
  const call = tx(api, 'claim', signed, sign(payee, await payload(api, 'claim', { voucher, owed })));
  return sendGeneral(api, call, (event) => event.name === 'Claimed' && event.voucher === voucher);
}

/** Registers a membership that both parties sign. The member needs no account. */
export async function join(
  api: ApiPromise,
  terms: Invitation,
  guarantor: KeyringPair,
  member: KeyringPair,
): Promise<Happening[]> {
  const bytes = await payload(api, 'invitation', terms);
  const signed = {
    invitation: terms,
    guarantorSignature: sign(guarantor, bytes),
    memberSignature: sign(member, bytes),
  };
  return sendGeneral(
    api,
    tx(api, 'join', signed),
    (event) => event.name === 'Joined' && event.invitation === idOf(bytes),
  );
}
