// The frame around every screen: the snapshot's age above, and the tabs below.

import { cloneElement, type VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Icon } from './parts/icons.js';
import { LanguageChoice } from './parts/language.js';
import { Button, CopyButton, Problem, Screen } from './parts/layout.js';
import { InSight, go, navigation, openTab, type Tab } from './parts/navigation.js';
import { useTicking } from './parts/tasks.js';
import { Activity } from './screens/activity.js';
import { Credit } from './screens/credit.js';
import { Damaged } from './screens/damaged.js';
import { Pay } from './screens/pay.js';
import { Sell } from './screens/sell.js';
import { Settings } from './screens/settings.js';
import { Start } from './screens/start.js';
import { Syncing, ageOf } from './screens/syncing.js';
import { state, type State } from './wallet/state.js';
import { format, say } from './words/say.js';

const TABS: Record<Tab, () => VNode> = { sell: Sell, pay: Pay, credit: Credit, activity: Activity, settings: Settings };

function Halt({ halt: { key, cause } }: { halt: NonNullable<State['halt']> }): VNode {
  const { takeOver } = state.use();
  const isUnfit = key.startsWith('unfit.');
  const actions = (
    <>
      {cause !== undefined && <Button onClick={() => location.reload()}>{say('boot.again')}</Button>}
      {takeOver && <Button onClick={takeOver}>{say('boot.takeOver')}</Button>}
      {isUnfit && <CopyButton text={location.href} label={say('start.copyLink')} />}
    </>
  );
  return (
    <Screen title="Overdraft" hidesTitle actions={actions}>
      <div class="hero">
        <img src="icon.svg" alt="" />
        <p role="status">{say(key)}</p>
        {isUnfit && <p class="quiet">{say('unfit.use')}</p>}
      </div>
      <Problem cause={cause} />
      {isUnfit && <LanguageChoice />}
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
  const { halt, isDamaged, hasWallet } = state.use();
  const { tab, stack } = navigation.use();
  // A screen that follows no state is drawn again only as a new element, which it needs once the money has a new name.
  const stacked = useMemo(
    () => stack.map(({ key, screen }) => ({ key, screen: cloneElement(screen) })),
    [stack, format.moneyName],
  );
  const instead = isDamaged ? <Damaged /> : halt && <Halt halt={halt} />;
  if (instead)
    return (
      <main>
        <section>{instead}</section>
      </main>
    );
  const Root = hasWallet ? TABS[tab] : Start;
  const screens = [{ key: hasWallet ? tab : 'start', screen: <Root /> }, ...stacked];
  return (
    <>
      {hasWallet && <Age canOpen={stack.length === 0} />}
      <main>
        {screens.map(({ key, screen }, place) => (
          <section key={key} hidden={place < stack.length}>
            <InSight.Provider value={place === stack.length}>{screen}</InSight.Provider>
          </section>
        ))}
      </main>
      {hasWallet && stack.length === 0 && (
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
