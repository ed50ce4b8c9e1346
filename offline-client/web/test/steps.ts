import { test } from 'node:test';

let hasFailed = false;

/** A test that builds on the last. After one has failed, the rest of its file are skipped. */
export const step = (name, work) =>
  test(name, async (context) => {
    if (hasFailed) return context.skip('an earlier step has failed');
    hasFailed = true;
    await work(context);
    hasFailed = false;
  });
