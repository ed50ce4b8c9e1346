// Acting as root through an account that several people control.

import type { ApiPromise } from '@polkadot/api';
import type { SubmittableExtrinsic } from '@polkadot/api/types';
import type { KeyringPair } from '@polkadot/keyring/types';
import type { Null, Option, Result, Struct } from '@polkadot/types';
import type { DispatchError } from '@polkadot/types/interfaces';
import { u8aToHex } from '@polkadot/util';
import { blake2AsHex, encodeMultiAddress, sortAddresses } from '@polkadot/util-crypto';
import { call, explain, required, submit } from './overdraft.js';

type Call = SubmittableExtrinsic<'promise'>;

/** Any `threshold` of `members` act together. */
export interface Council {
  members: string[];
  threshold: number;
}

/** The council's account, which nobody has a key for. */
export function addressOf({ members, threshold }: Council): string {
  return encodeMultiAddress(members, threshold);
}

/**
 * One member approves that root makes the call `proposal`. The approval that reaches the threshold carries it out, and
 * resolves to true, or rejects if the call failed.
 */
export async function approve(
  api: ApiPromise,
  council: Council,
  member: KeyringPair,
  proposal: Call,
): Promise<boolean> {
  const asRoot = call(api, 'sudo', 'sudo', proposal);
  const others = sortAddresses(council.members.filter((other) => other !== member.address));
  const open = await required(api.query.multisig?.multisigs, 'multisig')<Option<Struct>>(
    addressOf(council),
    asRoot.method.hash,
  );
  const { weight } = await asRoot.paymentInfo(member);
  const approval = call(
    api,
    'multisig',
    'asMulti',
    council.threshold,
    others,
    open.unwrapOr(null)?.get('when') ?? null,
    asRoot,
    weight,
  );
  // The transaction succeeds whatever becomes of the calls inside it. Their results are in these events.
  const ends = (await submit(api, approval, member)).filter(({ method }) =>
    ['Sudid', 'MultisigExecuted'].includes(method),
  );
  const failure = ends.map(({ data }) => data.at(-1) as Result<Null, DispatchError>).find((result) => result.isErr);
  if (failure) throw explain(api, failure.asErr);
  return ends.length > 0;
}

/** The proposal that the runtime may be replaced by `code`. Each member builds that code, and so checks its hash. */
export function allowUpgrade(api: ApiPromise, code: Uint8Array): Call {
  return call(api, 'system', 'authorizeUpgrade', blake2AsHex(code));
}

/** Installs `code`, which root has allowed. Anyone may send it. Resolves to the new version. */
export async function upgrade(api: ApiPromise, code: Uint8Array): Promise<number> {
  const version = async (): Promise<number> => (await api.rpc.state.getRuntimeVersion()).specVersion.toNumber();
  const before = await version();
  await call(api, 'system', 'applyAuthorizedUpgrade', u8aToHex(code)).send();
  // polkadot-js reads the events of that block with the wrong runtime, so only the version tells.
  for (let tries = 0; tries < 120; tries++) {
    await new Promise((resolve) => setTimeout(resolve, 500));
    if ((await version()) !== before) return version();
  }
  throw new Error('the runtime has not changed; is its spec_version higher than that of the chain?');
}
