// A market that has lost its records. A second node of the same genesis stands for one that was restored from a backup.

import assert from 'node:assert/strict';
import { after, before, describe } from 'node:test';
import { Gate, folder, serveApp, startNode, terminal } from '../tools/harness/market.js';
import { Phone } from '../tools/harness/phone.js';
import { step } from './steps.js';

describe('a till whose market has gone back', () => {
  const till = new Phone({ name: 'till' });
  const payer = terminal('payer');
  const owner = terminal('owner');
  let gate;
  let restored;

  before(async () => {
    const node = await startNode();
    gate = await Gate.before(node);
    restored = await startNode('restored');
    await payer('init', '--url', node, '--suri', '//Bob');
    await owner('init', '--url', gate.url);
    await owner('accept', (await payer('pay', (await owner('request', '12')).message)).message, '--force');
    await owner('sync');
    await owner('backup', 'till.db');
    gate.node = restored;
    await terminal('witness')('init', '--url', restored).then(() => terminal('witness')('sync'));
    await till.restore(await serveApp(), `${folder}/till.db`);
  });
  after(() => till.context.close());

  step('is told so, and goes on only when it is asked to', async () => {
    await till.see('rollback.title');
    await till.tap('notice.fix');
    await till.see('cause.rolled_back', 'rollback.why');
    await till.check('rollback');
    await till.sign('rollback.goOn');
    await till.see('rollback.done', 'cause.went_on_after_rollback');
    await till.check('rollback-done');
    await till.tap('done');
  });

  step('has its sale paid again', async () => {
    const copy = terminal('copy');
    await copy('restore', await till.backUp('after.db'));
    assert.equal(Math.round(Number((await copy('status')).free)), 12);
    assert.deepEqual(till.faults, []);
  });
});
