// Holding a whole browser to a quarter of one core. Chromium's own throttle leaves its workers out.

import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

const RUN_MS = 5;

/** It runs in a thread of its own, so that it keeps time while the script is busy. Each rest is thrice the run before it. */
const PULSE = `
  const { group, isOver } = require('node:worker_threads').workerData;
  while (!Atomics.load(isOver, 0)) {
    const start = performance.now();
    process.kill(-group, 'SIGCONT');
    Atomics.wait(isOver, 0, 0, ${RUN_MS});
    process.kill(-group, 'SIGSTOP');
    Atomics.wait(isOver, 0, 0, 3 * (performance.now() - start));
  }
  process.kill(-group, 'SIGCONT');`;

/** Puts every process of `group` on one core, and stops them for three quarters of the time, until the result is called. */
export function slowDown(group: number): () => Promise<unknown> {
  const members = execFileSync('pgrep', ['--pgroup', String(group)], { encoding: 'utf8' });
  for (const id of members.trim().split('\n')) execFileSync('taskset', ['--all-tasks', '--pid', '1', id]);
  const isOver = new Int32Array(new SharedArrayBuffer(4));
  const pulse = new Worker(PULSE, { eval: true, execArgv: [], workerData: { group, isOver } });
  return () => {
    Atomics.store(isOver, 0, 1);
    return once(pulse, 'exit');
  };
}
