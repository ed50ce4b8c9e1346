// build.ts FOLDER: bundles the app. Each file but the page is named by its contents, so two versions never mix.

import { build, type BuildOptions } from 'esbuild';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { faultsOf, readCauses, readLanguages } from './languages.js';

const POLICY = [
  "default-src 'none'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "style-src 'self'",
  "img-src 'self'",
  "manifest-src 'self'",
  "worker-src 'self'",
  // The user chooses the nodes, so they cannot be named here.
  "connect-src 'self' wss: ws://127.0.0.1:* ws://localhost:*",
  "base-uri 'none'",
  "form-action 'none'",
].join('; ');

const HEADERS = {
  'Content-Security-Policy': `${POLICY}; frame-ancestors 'none'`,
  // These two let the page share memory with its worker.
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
};

const SHARED_CACHE = 'overdraft shared files';

const digest = (bytes: Uint8Array | string): string => createHash('sha256').update(bytes).digest('base64');
const files = new Map<string, Uint8Array | string>();

/** Bundles `entry` into `files`, and gives the names of its script and its style sheet. */
async function bundle(
  entry: string,
  constants: Record<string, unknown>,
  options: BuildOptions = {},
): Promise<string[]> {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    charset: 'utf8',
    format: 'iife',
    target: 'es2022',
    outdir: 'out',
    entryNames: '[name]-[hash]',
    assetNames: '[name]-[hash]',
    loader: { '.wasm': 'file' },
    define: Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)])),
    ...options,
    write: false,
  });
  outputFiles.forEach(({ path, contents }) => files.set(basename(path), contents));
  const names = outputFiles.map(({ path }) => basename(path));
  return ['.js', '.css'].flatMap((ending) => names.filter((name) => name.endsWith(ending)));
}

const folder = process.argv[2];
if (!folder) throw new Error('give the folder to build into');

const languages = readLanguages();
const faults = faultsOf(languages, readCauses());
if (faults.length > 0) {
  console.error(faults.join('\n'));
  process.exit(1);
}

// The keys are sent once for all the languages.
const KEYS = Object.keys(languages.en ?? {});
const SENTENCES = Object.fromEntries(
  Object.entries(languages).map(([code, own]) => [code, KEYS.map((key) => own[key])]),
);

const [worker] = await bundle('src/worker/wallet.ts', {});
// A browser that is too old for the wallet must still get far enough to say so.
const [script, style] = await bundle(
  'src/main.tsx',
  { KEYS, SENTENCES, SHARED_CACHE, WORKER_URL: worker },
  { target: 'es2019' },
);
readdirSync('static').forEach((name) => files.set(name, readFileSync(join('static', name))));
const fields: Record<string, string | undefined> = { POLICY, SCRIPT: script, STYLE: style };
files.set(
  'index.html',
  readFileSync('static/index.html', 'utf8').replace(/%(\w+)%/g, (_, name: string) => fields[name] ?? ''),
);
// With no address of its own to start at, an installed app starts at that of the page that installed it.
const manifest = JSON.parse(readFileSync('static/manifest.webmanifest', 'utf8')) as object;
files.set('here.webmanifest', JSON.stringify({ ...manifest, start_url: undefined }));

const FILES = Object.fromEntries([...files].map(([name, bytes]) => [name, `sha256-${digest(bytes)}`]));
const VERSION = digest(JSON.stringify([FILES, HEADERS]))
  .replace(/\W/g, '')
  .slice(0, 12);
await bundle('src/worker/service-worker.ts', { FILES, VERSION, HEADERS, SHARED_CACHE }, { entryNames: '[name]' });
// Several static hosts answer an unknown path with this file. A link whose `#` has become `%23` is such a path.
files.set('404.html', files.get('index.html') ?? '');
files.set('_headers', ['/*', ...Object.entries(HEADERS).map(([name, value]) => `  ${name}: ${value}`), ''].join('\n'));
const LIBRARIES = [
  'intl-messageformat',
  '@formatjs/fast-memoize',
  '@formatjs/icu-messageformat-parser',
  '@formatjs/icu-skeleton-parser',
  'preact',
  'uqr',
  'zxing-wasm',
];
const licenseOf = (name: string): string => {
  const folder = join('node_modules', name);
  return readFileSync(
    join(folder, readdirSync(folder).find((file) => file.startsWith('LICENSE')) ?? 'LICENSE'),
    'utf8',
  );
};
const libraries = LIBRARIES.map((name) => `${name}\n\n${licenseOf(name)}`);
files.set('licenses.txt', [readFileSync('../../LICENSE', 'utf8'), ...libraries].join('\n\n'));

rmSync(join(folder), { recursive: true, force: true });
mkdirSync(folder, { recursive: true });
files.forEach((bytes, name) => writeFileSync(join(folder, name), bytes));
