import { render } from 'preact';
import { App } from './app.js';
import { recall } from './platform/files.js';
import { askToPersist, claimWallet, install, isSupported } from './platform/install.js';
import { takeLink } from './screens/start.js';
import './style.css';
import * as wallet from './wallet/calls.js';
import { state } from './wallet/state.js';
import { keepSyncing } from './wallet/syncing.js';
import { language } from './words/say.js';

async function start(): Promise<void> {
  // In another site's frame, that site could trick the user into a tap.
  if (!isSupported() || top !== self) return state.set({ halt: { key: 'boot.unsupported' } });
  await install();
  await claimWallet(() => state.set({ halt: { key: 'boot.otherTab' } }));
  state.set({ halt: { key: 'boot.opening' }, backedUp: Number(recall('backed up')) });
  await wallet.open();
  keepSyncing();
  addEventListener('hashchange', takeLink);
  takeLink();
  if (state.value.identity) await askToPersist();
}

document.documentElement.lang = language;
render(<App />, document.body);
start().catch((cause: unknown) => state.set({ halt: { key: 'boot.failed', cause } }));
