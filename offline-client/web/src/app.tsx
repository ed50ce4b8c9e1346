// The frame around every screen: the snapshot's age above, and the tabs below.

import type { VNode } from 'preact';
import { Icon } from './parts/icons.js';
import { Button, Problem, Screen } from './parts/layout.js';
import { InSight, go, navigation, openTab, type Tab } from './parts/navigation.js';
import { useTicking } from './parts/tasks.js';
import { Activity } from './screens/activity.js';
import { Damaged, isDamage } from './screens/backup.js';
import { Credit } from './screens/credit.js';
import { Pay } from './screens/pay.js';
import { Sell } from './screens/sell.js';
import { Settings } from './screens/settings.js';
import { Start } from './screens/start.js';
import { Syncing, ageOf } from './screens/syncing.js';
import { state, type State } from './wallet/state.js';
import { say } from './words/say.js';

const TABS: Record<Tab, () => VNode> = { sell: Sell, pay: Pay, credit: Credit, activity: Activity, settings: Settings };

function Halt({ halt: { key, cause } }: { halt: NonNullable<State['halt']> }): VNode {
  const again = cause !== undefined && <Button onClick={() => location.reload()}>{say('boot.again')}</Button>;
  return (
    <Screen title="Overdraft" hidesTitle actions={again}>
      <div class="hero">
        <img src="icon.svg" alt="" />
        <p role="status">{say(key)}</p>
      </div>
      <Problem cause={cause} />
    </Screen>
  );
}

function Age({ canOpen }: { canOpen: boolean }): VNode {
  const { status, progress, syncFailure } = state.use();
  useTicking(5_000);
  const doing =
    progress !== undefined
      ? 'sync.running'
      : !navigator.onLine
        ? 'sync.offline'
        : syncFailure
          ? 'sync.failed'
          : undefined;
  return (
    <header>
      <button type="button" disabled={!canOpen} onClick={() => go(<Syncing />)}>
        <Icon name="sync" />
        {[status !== undefined && ageOf(status), doing && say(doing)].filter(Boolean).join(' · ') ||
          say('boot.opening')}
      </button>
      {progress !== undefined && <progress value={progress} aria-label={say('sync.running')} />}
    </header>
  );
}

export function App(): VNode {
  const { halt, identity } = state.use();
  const { tab, stack } = navigation.use();
  if (halt)
    return (
      <main>
        <section>{isDamage(halt.cause) ? <Damaged /> : <Halt halt={halt} />}</section>
      </main>
    );
  const Root = identity ? TABS[tab] : Start;
  const screens = [{ key: identity ? tab : 'start', screen: <Root /> }, ...stack];
  return (
    <>
      {identity && <Age canOpen={stack.length === 0} />}
      <main>
        {screens.map(({ key, screen }, place) => (
          <section key={key} hidden={place < stack.length}>
            <InSight.Provider value={place === stack.length}>{screen}</InSight.Provider>
          </section>
        ))}
      </main>
      {identity && stack.length === 0 && (
        <nav>
          {(Object.keys(TABS) as Tab[]).map((name) => (
            <button
              key={name}
              type="button"
              aria-current={name === tab ? 'page' : undefined}
              onClick={() => openTab(name)}
            >
              <Icon name={name} />
              {say(`tab.${name}`)}
            </button>
          ))}
        </nav>
      )}
    </>
  );
}
