// Saving the wallet as a file, and taking it off the phone.

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Switch } from '../parts/fields.js';
import { Button, Note, Problem, Screen } from '../parts/layout.js';
import { finish } from '../parts/navigation.js';
import { useTask } from '../parts/tasks.js';
import { remember, save } from '../platform/files.js';
import * as wallet from '../wallet/calls.js';
import { state } from '../wallet/state.js';
import { causeOf } from '../words/explain.js';
import { say } from '../words/say.js';
import { Outcome } from './outcome.js';

export const isDamage = (thrown: unknown): boolean => causeOf(thrown)?.code === 'damaged';

async function erase(): Promise<void> {
  await wallet.erase();
  remember('backed up', '0');
  location.reload();
}

/** A damaged wallet can be erased only once its file has been saved. */
export function Damaged(): VNode {
  const [isSaved, setSaved] = useState(false);
  const task = useTask();
  const rescue = async (): Promise<void> => {
    save(await wallet.rescue(), 'overdraft-damaged', 'db');
    setSaved(true);
  };
  const actions = (
    <>
      <Button onClick={() => void task.run(rescue)}>{say('damaged.rescue')}</Button>
      <Button look="danger" isOff={!isSaved} onClick={() => void task.run(erase)}>
        {say('remove.button')}
      </Button>
    </>
  );
  return (
    <Screen title={say('cause.damaged')} actions={actions}>
      <p>{say('damaged.why')}</p>
      <Problem cause={task.failure} />
    </Screen>
  );
}

export function Backup(): VNode {
  const { backedUp, isPersistent } = state.use();
  const task = useTask();
  const backUp = async (): Promise<void> => {
    // A sale carries the latest time that the wallet knows, which is ahead of a clock that is slow.
    const now = Math.max(Date.now(), ...(state.value.status?.uncashed ?? []).map(({ time }) => time));
    save(await wallet.backup(), 'overdraft-backup', 'db');
    remember('backed up', String(now));
    state.set({ backedUp: now });
    finish(<Outcome title={say('backup.saved')} text={say('backup.savedWhy')} />);
  };
  return (
    <Screen
      title={say('backup.title')}
      onSubmit={() => void task.run(backUp)}
      actions={<Button isBusy={task.isBusy}>{say('backup.save')}</Button>}
    >
      <p>{say('backup.why')}</p>
      {isPersistent === false && <Note>{say('backup.notPersistent')}</Note>}
      <p class="quiet">{backedUp ? say('backup.last', { date: backedUp }) : say('backup.never')}</p>
      <p class="quiet">{say('backup.howToRestore')}</p>
      <Problem cause={task.failure} />
      {isDamage(task.failure) && (
        <Button look="plain" onClick={() => state.set({ halt: { key: 'boot.failed', cause: task.failure } })}>
          {say('damaged.rescue')}
        </Button>
      )}
    </Screen>
  );
}

export function Removing(): VNode {
  const { status, backedUp = 0 } = state.use();
  const isSure = useState(false);
  const task = useTask();
  const isUnsaved = status?.uncashed.some(({ time }) => time > backedUp);
  const action = (
    <Button look="danger" isBusy={task.isBusy} isOff={!isSure[0] || isUnsaved} onClick={() => void task.run(erase)}>
      {say('remove.button')}
    </Button>
  );
  return (
    <Screen title={say('remove.title')} actions={action}>
      <p>{say('remove.why')}</p>
      {isUnsaved && status ? (
        <Note tone="stop">{say('remove.unsaved', { amount: status.uncashed_total })}</Note>
      ) : (
        <Switch label={say('remove.sure')} held={isSure} />
      )}
      <Problem cause={task.failure} />
    </Screen>
  );
}
