// The real node and the real command, on loopback, for the length of a test file or a benchmark.

import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer as createHttpServer } from 'node:http';
import { connect, createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { basename, extname, join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const PASSWORD = 'correct horse';
export const folder = mkdtempSync(join(tmpdir(), 'overdraft-web-'));

const target = process.env.CARGO_TARGET_DIR ?? fileURLToPath(new URL('../../../../target', import.meta.url));
export const built = (name: string): string => join(target, 'release', name);

const children: ChildProcess[] = [];
process.on('exit', () => {
  children.forEach((child) => child.kill('SIGKILL'));
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
});

/** Starts a program that ends with this process, and waits until a line of its output matches `pattern`. */
async function start(name: string, words: string[], output: 'stdout' | 'stderr', pattern: RegExp): Promise<string> {
  const child = spawn(built(name), words, {
    stdio: ['ignore', output === 'stdout' ? 'pipe' : 'ignore', output === 'stderr' ? 'pipe' : 'ignore'],
  });
  children.push(child);
  const found = await new Promise<string>((resolve, reject) => {
    child.on('error', reject).on('exit', (status) => reject(new Error(`${name} stopped with ${status}`)));
    createInterface(child[output] as Readable).on(
      'line',
      (line) => pattern.test(line) && resolve(pattern.exec(line)?.[1] ?? ''),
    );
  });
  child.unref();
  (child[output] as unknown as Socket).unref();
  return found;
}

export async function startNode(name = 'node'): Promise<string> {
  const quiet = [
    '--listen-addr=/ip4/127.0.0.1/tcp/0',
    '--reserved-only',
    '--no-mdns',
    '--no-telemetry',
    '--no-prometheus',
  ];
  const words = ['--dev', `--base-path=${join(folder, name)}`, '--rpc-port=0', ...quiet];
  return `ws://${await start('overdraft-node', words, 'stderr', /JSON-RPC server: addr=(127\.0\.0\.1:\d+)/)}`;
}

/** `overdraft web`. */
export const serveApp = (): Promise<string> => start('overdraft', ['web', '--port', '0'], 'stdout', /(http:\S+)/);

async function listen(server: Server): Promise<string> {
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** A static host that sends no header of the app's. It serves `host.files`, or nothing while that is empty. */
export async function plainHost(files: string): Promise<{ url: string; files: string }> {
  const types: Record<string, string> = {
    '.html': 'text/html',
    '.js': 'text/javascript',
    '.css': 'text/css',
    '.svg': 'image/svg+xml',
  };
  const host = { url: '', files };
  const server = createHttpServer((request, response) => {
    const name = request.url?.endsWith('/') ? 'index.html' : basename(request.url ?? '');
    try {
      const body = readFileSync(join(host.files || folder, name));
      response
        .writeHead(200, { 'Content-Type': types[extname(name)] ?? 'application/octet-stream', Connection: 'close' })
        .end(body);
    } catch {
      response.destroy();
    }
  });
  host.url = `http://${await listen(server)}/Wallet/`;
  return host;
}

/** A sync over a slow gate takes minutes, and no answer comes late enough for the wallet to give up. */
const SLOW_ANSWER_MS = 3_000;

/** The phones' way to the node. It can be shut, be slow, or take a connection and pass nothing on. */
export class Gate {
  url = '';
  /** Where new connections lead. */
  node = '';
  private state: 'open' | 'shut' | 'slow' | 'silent' = 'open';
  private readonly sockets = new Set<Socket>();

  static async before(node: string): Promise<Gate> {
    const gate = Object.assign(new Gate(), { node });
    const pass = (near: Socket): void => {
      const far = connect(Number(new URL(gate.node).port), '127.0.0.1');
      for (const [from, to] of [
        [near, far],
        [far, near],
      ] as const) {
        gate.sockets.add(from.unref());
        from.on('data', (bytes) => gate.state === 'silent' || to.write(bytes));
        from.on('error', () => undefined).on('close', () => gate.sockets.delete(from) && to.destroy());
      }
      far.on(
        'data',
        () => gate.state === 'slow' && far.pause() && setTimeout(() => far.resume(), SLOW_ANSWER_MS).unref(),
      );
    };
    gate.url = `ws://${await listen(createServer((near) => (gate.state === 'shut' ? near.destroy() : pass(near))))}`;
    return gate;
  }

  set(state: Gate['state']): void {
    this.state = state;
    this.sockets.forEach((socket) => (state === 'shut' ? socket.destroy() : state === 'open' && socket.resume()));
  }
}

/** Somebody with the `overdraft` command. Each call gives its JSON. */
export type Terminal = <T = Record<string, string>>(...words: string[]) => Promise<T>;

export function terminal(name: string): Terminal {
  const env = { OVERDRAFT_HOME: join(folder, name), OVERDRAFT_PASSWORD: PASSWORD };
  return async (...words) =>
    JSON.parse(
      (await promisify(execFile)(built('overdraft'), ['--json', '--yes', ...words], { env, cwd: folder })).stdout,
    );
}
