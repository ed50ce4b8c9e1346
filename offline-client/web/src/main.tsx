import { render } from 'preact';
import { App } from './app.js';
import { go } from './parts/navigation.js';
import { recall, takeShared } from './platform/files.js';
import { isInApp, unfitness, type Unfit } from './platform/fitness.js';
import { askToPersist, install, keepLinkOnInstalling } from './platform/install.js';
import { claimWallet } from './platform/tabs.js';
import { Shared } from './screens/courier.js';
import { mendLink, takeLink } from './screens/start.js';
import './style.css';
import * as wallet from './wallet/calls.js';
import { resume } from './wallet/doing.js';
import { state } from './wallet/state.js';
import { keepSyncing } from './wallet/syncing.js';
import { ScreenError } from './words/explain.js';
import { direction, language } from './words/say.js';

const refuse = (why: Unfit): void => state.set({ halt: { key: `unfit.${why}` } });

async function start(): Promise<void> {
  const hasWallet = !!recall('has wallet');
  const unfit = await unfitness(hasWallet);
  if (unfit) return refuse(unfit);
  await install();
  await claimWallet();
  // An amount can be keyed in while the wallet opens.
  state.set({ hasWallet, halt: hasWallet ? undefined : { key: 'boot.opening' } });
  await wallet.open();
  if (!state.value.identity && isInApp()) return refuse('inApp');
  keepSyncing();
  addEventListener('hashchange', takeLink);
  takeLink();
  if (!state.value.identity) return;
  await resume();
  const files = await takeShared();
  if (files.length > 0) go(<Shared files={files} />);
  await askToPersist();
}

mendLink();
keepLinkOnInstalling();
Object.assign(document.documentElement, { lang: language, dir: direction });
render(<App />, document.body);
start().catch((cause: unknown) =>
  state.set({ halt: cause instanceof ScreenError ? { key: cause.key } : { key: 'boot.failed', cause } }),
);
