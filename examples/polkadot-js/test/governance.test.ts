import { Keyring } from '@polkadot/api';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { addressOf, allowUpgrade, approve, upgrade } from '../src/governance.js';
import { call, send, started } from '../src/overdraft.js';
import { program, startNode } from './node.js';

test('two of three people upgrade the chain, and one alone cannot', async (context) => {
  const { api, stop } = await startNode();
  context.after(stop);
  await started(api);
  const [alice, bob, charlie, dave] = ['Alice', 'Bob', 'Charlie', 'Dave'].map((name) =>
    new Keyring({ type: 'sr25519' }).addFromUri(`//${name}`),
  );
  const council = { members: [bob, charlie, dave].map(({ address }) => address), threshold: 2 };
  await send(api, call(api, 'sudo', 'setKey', addressOf(council)), alice);

  const code = readFileSync(program('wbuild/overdraft-runtime/next_runtime.rs.compact.compressed.wasm'));
  const proposal = allowUpgrade(api, code);
  const before = api.runtimeVersion.specVersion.toNumber();
  for (const alone of [alice, bob]) await assert.rejects(send(api, call(api, 'sudo', 'sudo', proposal), alone));
  await approve(api, council, bob, proposal);
  await assert.rejects(approve(api, council, bob, proposal), /AlreadyApproved/);
  await assert.rejects(upgrade(api, code));
  assert.ok((await api.query.system.authorizedUpgrade()).isEmpty);

  await approve(api, council, dave, proposal);
  assert.equal(await upgrade(api, code), before + 1);
});
