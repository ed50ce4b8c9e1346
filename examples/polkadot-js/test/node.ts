// A development node on loopback, for the length of a test file.

import { ApiPromise, WsProvider } from '@polkadot/api';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

export function program(name) {
  const target = process.env.CARGO_TARGET_DIR ?? fileURLToPath(new URL('../../../target', import.meta.url));
  return join(target, 'release', name);
}

export async function startNode() {
  const folder = mkdtempSync(join(tmpdir(), 'overdraft-'));
  const loopback = [
    '--listen-addr=/ip4/127.0.0.1/tcp/0',
    '--reserved-only',
    '--no-mdns',
    '--no-telemetry',
    '--no-prometheus',
  ];
  const flags = ['--dev', `--base-path=${folder}`, '--rpc-port=0', ...loopback];
  const node = spawn(program('overdraft-node'), flags, { stdio: ['ignore', 'ignore', 'pipe'] });
  process.on('exit', () => node.kill('SIGKILL'));
  const url = await new Promise<string>((resolve, reject) => {
    node.on('error', reject).on('exit', (status) => reject(new Error(`the node stopped with ${status}`)));
    createInterface(node.stderr).on('line', (line) => {
      const address = /JSON-RPC server: addr=(127\.0\.0\.1:\d+)/.exec(line)?.[1];
      if (address) resolve(`ws://${address}`);
    });
  });
  const api = await ApiPromise.create({ provider: new WsProvider(url), noInitWarn: true });
  const stop = async () => {
    await api.disconnect();
    node.kill('SIGKILL');
    await once(node, 'exit');
    rmSync(folder, { recursive: true, force: true });
  };
  return { api, url, folder, stop };
}
