// What one member of the council runs to approve a change: `npm run council -- --help`.

import { ApiPromise, Keyring, WsProvider } from '@polkadot/api';
import type { KeyringPair, KeyringPair$Json } from '@polkadot/keyring/types';
import type { Option } from '@polkadot/types';
import type { Codec } from '@polkadot/types/types';
import { u8aToHex } from '@polkadot/util';
import { blake2AsHex, cryptoWaitReady, decodeAddress, encodeAddress } from '@polkadot/util-crypto';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { addressOf, allowUpgrade, approve, upgrade, type Council } from './governance.js';
import { call, height, required } from './overdraft.js';

const USAGE = `npm run council -- --members ADDRESS,ADDRESS,ADDRESS [--threshold 2] COMMAND

  address                       prints the council's address
  validators AURA:GRANDPA …     approves this whole list of validators, each as its two addresses
  upgrade FILE.wasm             approves this runtime, and installs it if that was the last approval

An approval takes --url, and --key FILE from \`overdraft key export\`, whose password is in OVERDRAFT_PASSWORD.`;

/** npm runs a script in its package's folder, and says where the user was. */
function read(path: string): Buffer {
  return readFileSync(resolve(process.env.INIT_CWD ?? '.', path));
}

/** `text` as an address in its usual form. Hex is refused, since it has no checksum to catch a slip. */
function address(text: string): string {
  try {
    const bytes = decodeAddress(text.trim());
    if (bytes.length === 32 && !text.trim().startsWith('0x')) return encodeAddress(bytes);
  } catch {
    // The error below names it.
  }
  throw new Error(`${JSON.stringify(text)} is not an SS58 address; check it for a slip`);
}

function councilOf(list: string, threshold: number): Council {
  const members = list.split(',').map(address);
  if (new Set(members).size < members.length) throw new Error('--members names somebody twice');
  if (!Number.isInteger(threshold) || threshold < 2 || threshold > members.length) {
    throw new Error(`--threshold must be from 2 to the number of members, which is ${members.length}`);
  }
  return { members, threshold };
}

function unlock(file: string, council: Council): KeyringPair {
  const member = new Keyring().addFromJson(JSON.parse(new TextDecoder().decode(read(file))) as KeyringPair$Json);
  if (!council.members.includes(member.address)) throw new Error(`the key in ${file} is not a member's`);
  try {
    member.unlock(process.env.OVERDRAFT_PASSWORD);
  } catch {
    throw new Error(`OVERDRAFT_PASSWORD does not open ${file}`);
  }
  return member;
}

/** polkadot-js takes session keys as bytes, and not as addresses. */
function validator(text: string): string[] {
  const [aura, grandpa, ...rest] = text.split(':');
  if (!aura || !grandpa || rest.length > 0)
    throw new Error(`write a validator as AURA:GRANDPA, not as ${JSON.stringify(text)}`);
  return [aura, grandpa].map((key) => u8aToHex(decodeAddress(address(key))));
}

async function stored<T extends Codec>(api: ApiPromise, pallet: string, item: string): Promise<T> {
  return required(api.query[pallet]?.[item], `${pallet}.${item}`)<T>();
}

async function finalizedPast(api: ApiPromise, block: number): Promise<void> {
  const finalized = async (): Promise<number> =>
    (await api.rpc.chain.getHeader(await api.rpc.chain.getFinalizedHead())).number.toNumber();
  while ((await finalized()) <= block) await new Promise((resolve) => setTimeout(resolve, 500));
}

async function carryOut(
  api: ApiPromise,
  council: Council,
  member: KeyringPair,
  command: string,
  words: string[],
): Promise<string> {
  const root = (await stored<Option<Codec>>(api, 'sudo', 'key')).toString();
  if (root !== addressOf(council)) throw new Error(`the upgrade key is ${root || "nobody's"}, and not this council's`);
  const waiting = 'Approved. It takes effect once enough members have run the same command.';
  if (command === 'validators') {
    const isDone = await approve(api, council, member, call(api, 'validators', 'setValidators', words.map(validator)));
    if (!isDone) return waiting;
    console.error('Waiting for the handover to be final. Stop no validator yet: the old set must finalize it.');
    await finalizedPast(api, await height(api));
    return 'The validators are changed, and the new set has finalized a block. Those that have left can stop.';
  }
  const code = read(words[0] ?? '');
  const allowed = (await stored(api, 'system', 'authorizedUpgrade')).toHex().includes(blake2AsHex(code).slice(2));
  if (!allowed && !(await approve(api, council, member, allowUpgrade(api, code)))) return waiting;
  return `The runtime is now of version ${await upgrade(api, code)}.`;
}

async function main(): Promise<string> {
  const text = { type: 'string' } as const;
  const options = { members: text, threshold: text, url: text, key: text, help: { type: 'boolean' } } as const;
  const {
    values,
    positionals: [command, ...words],
  } = parseArgs({ options, allowPositionals: true });
  if (values.help) return USAGE;
  const isKnown =
    command === 'address' ||
    (command === 'validators' && words.length > 0) ||
    (command === 'upgrade' && words.length === 1);
  if (!values.members || !isKnown) throw new Error(`usage: ${USAGE}`);
  await cryptoWaitReady();
  const council = councilOf(values.members, Number(values.threshold ?? 2));
  if (command === 'address') return addressOf(council);

  if (!values.url || !values.key) throw new Error('an approval needs --url and --key');
  const member = unlock(values.key, council);
  const unreachable = (): never => {
    throw new Error(`no node answers at ${values.url}`);
  };
  const api = await ApiPromise.create({
    provider: new WsProvider(values.url),
    throwOnConnect: true,
    noInitWarn: true,
  }).catch(unreachable);
  return carryOut(api, council, member, command, words);
}

// The provider would go on connecting for ever.
try {
  console.log(await main());
  process.exit(0);
} catch (error) {
  console.error(`error: ${error instanceof Error ? error.message : String(error)}`);
  process.exit(1);
}
