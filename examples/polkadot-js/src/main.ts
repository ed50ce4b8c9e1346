// Tells the three stories on a development node: `npm start`, or `npm start -- ws://HOST:PORT`.

import { ApiPromise, WsProvider } from '@polkadot/api';
import { tellCovers } from './covers.js';
import { tell } from './story.js';
import { tellTotals } from './totals.js';

const provider = new WsProvider(process.argv[2] ?? 'ws://127.0.0.1:9944');
const api = await ApiPromise.create({ provider, throwOnConnect: true, noInitWarn: true });
try {
  const log = (what: string, detail: unknown): void => console.log(`${what}:`, JSON.stringify(detail, null, 2));
  await tell(api, log);
  await tellCovers(api, log);
  await tellTotals(api, log);
} finally {
  await api.disconnect();
}
