import { Keyring } from '@polkadot/api';
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { call, send, started } from '../src/overdraft.js';
import { program, startNode } from './node.js';

test("the council's command changes the validators and the runtime, and names what is wrong", async (context) => {
  const { api, url, folder, stop } = await startNode();
  context.after(stop);
  await started(api);
  const [alice, bob, charlie, dave] = ['Alice', 'Bob', 'Charlie', 'Dave'].map((name) =>
    new Keyring({ type: 'sr25519' }).addFromUri(`//${name}`),
  );
  const aura = alice.address;
  const grandpa = new Keyring({ type: 'ed25519' }).addFromUri('//Alice').address;
  for (const pair of [alice, bob, charlie])
    writeFileSync(join(folder, pair.address), JSON.stringify(pair.toJson('secret')));
  const members = [bob, charlie, dave].map(({ address }) => address).join();
  const council = (member, words, password = 'secret') =>
    new Promise<string>((resolve) => {
      const options = ['--members', members, '--url', url, '--key', join(folder, member.address)];
      const env = { ...process.env, OVERDRAFT_PASSWORD: password };
      execFile('node', ['--import', 'tsx', 'src/council.ts', ...options, ...words], { env }, (failed, said, error) =>
        resolve(failed ? error : said),
      );
    });

  const [alone, twice] = [1, 2].map((count) => ['validators', ...Array(count).fill(`${aura}:${grandpa}`)]);
  assert.match(await council(bob, alone), /error: the upgrade key is .* and not this council's/);
  await send(api, call(api, 'sudo', 'setKey', (await council(bob, ['address'])).trim()), alice);
  assert.match(await council(alice, alone), /is not a member's/);
  assert.match(await council(bob, alone, 'wrong'), /does not open/);
  assert.match(await council(bob, ['validators', `${aura}:${grandpa.slice(0, -1)}x`]), /not an SS58 address/);
  assert.match(await council(bob, twice), /^Approved/);
  assert.match(await council(charlie, twice), /error: DuplicateKey/);

  assert.match(await council(bob, alone), /^Approved/);
  assert.equal((await api.query.grandpa.currentSetId()).toString(), '0');
  assert.match(await council(charlie, alone), /^The validators are changed/);
  assert.equal((await api.query.grandpa.currentSetId()).toString(), '1');

  const upgrade = ['upgrade', program('wbuild/overdraft-runtime/next_runtime.rs.compact.compressed.wasm')];
  const before = api.runtimeVersion.specVersion.toNumber();
  assert.match(await council(bob, upgrade), /^Approved/);
  assert.match(await council(charlie, upgrade), new RegExp(`^The runtime is now of version ${before + 1}`, 'm'));
});
