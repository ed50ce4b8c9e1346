// How fresh the wallet's knowledge is, and getting it fresh.

import type { VNode } from 'preact';
import { Button, List, Note, Problem, Row, Screen, Warnings } from '../parts/layout.js';
import { finish, go } from '../parts/navigation.js';
import { useKey } from '../parts/passwords.js';
import { useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import { state } from '../wallet/state.js';
import { syncNow, syncSoon } from '../wallet/syncing.js';
import type { Standing } from '../wallet/types.js';
import { sayCause } from '../words/explain.js';
import { format, say } from '../words/say.js';
import { Courier } from './courier.js';
import { Rollback, rollbackIn } from './rollback.js';

export function ageOf(status: Standing | null): string {
  if (!status) return say('sync.never');
  if (status.clock) return say('sync.ageUnknown');
  const span = Date.now() - status.snapshot_time;
  return span < 60_000 ? say('sync.justNow') : say('sync.age', { span });
}

export function Unlock(): VNode {
  const [password, unlock] = useKey();
  const task = useTask();
  const cash = async (): Promise<void> => {
    await unlock();
    state.set({ needsKey: false });
    syncSoon();
    finish();
  };
  return (
    <Screen
      title={say('notice.unlock')}
      onSubmit={() => void task.run(cash)}
      actions={<Button isBusy={task.isBusy}>{say('notice.unlock')}</Button>}
    >
      <p>{say('sync.unlockWhy')}</p>
      {password}
      <Problem cause={task.failure} />
    </Screen>
  );
}

export function Syncing(): VNode {
  const { status, progress, syncFailure, syncWarnings = [] } = state.use();
  const task = useTask();
  const isBusy = progress !== undefined;
  const rollback = rollbackIn(syncFailure);
  const actions = (
    <>
      <Button isBusy={isBusy} onClick={() => void syncNow()}>
        {say('sync.now')}
      </Button>
      {rollback && (
        <Button look="plain" onClick={() => go(<Rollback cause={rollback} />)}>
          {say('rollback.whatNow')}
        </Button>
      )}
      {status?.clock && (
        <Button look="plain" onClick={() => void task.run(() => wallet.trustClock().then(syncSoon))}>
          {say('sync.clockIsRight')}
        </Button>
      )}
    </>
  );
  return (
    <Screen title={say('sync.title')} actions={actions}>
      <p>{status ? say('sync.asOf', { date: status.snapshot_time }) : say('notice.firstSync')}</p>
      <p class="quiet">{say('sync.why')}</p>
      {isBusy && <Note tone="good">{say('sync.progress', { text: format.rate(progress, 0) })}</Note>}
      {status?.clock && <Note tone="stop">{sayCause(status.clock)}</Note>}
      {!isBusy && <Problem cause={syncFailure} />}
      <Problem cause={task.failure} />
      <Warnings of={syncWarnings} />
      <List>
        <Row title={say('courier.title')} detail={say('courier.why')} onClick={() => go(<Courier />)} />
        {status && !rollback && <Row title={say('rollback.told')} onClick={() => go(<Rollback />)} />}
      </List>
    </Screen>
  );
}
