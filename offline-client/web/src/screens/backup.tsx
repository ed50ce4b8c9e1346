// Saving the wallet as a file, and taking it off the phone.

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Switch } from '../parts/fields.js';
import { Handing } from '../parts/handing.js';
import { Button, FileButton, Note, Problem, Screen } from '../parts/layout.js';
import { finish, swap } from '../parts/navigation.js';
import { useLoaded, useTask } from '../parts/tasks.js';
import { OF_WALLET, dated, isSame, remember } from '../platform/files.js';
import * as wallet from '../wallet/calls.js';
import { state } from '../wallet/state.js';
import { ScreenError } from '../words/explain.js';
import { say } from '../words/say.js';
import { Outcome } from './outcome.js';

export async function erase(): Promise<void> {
  await wallet.erase();
  OF_WALLET.forEach((name) => remember(name, ''));
  location.reload();
}

async function countAsSaved(): Promise<void> {
  await wallet.noteBackedUp();
  finish(<Outcome title={say('backup.saved')} text={say('backup.savedWhy')} />);
}

/** A download can fail with no word to the page, so it counts only once the user has shown the file. */
function Checking({ file }: { file: File }): VNode {
  const task = useTask();
  const check = async (shown: File): Promise<void> => {
    if (!(await isSame(file, shown))) throw new ScreenError('backup.otherFile');
    await countAsSaved();
  };
  return (
    <>
      <Note>{say('backup.checkWhy')}</Note>
      <FileButton look="main" label={say('backup.check')} onFile={(shown) => void task.run(() => check(shown))} />
      <Problem cause={task.failure} />
    </>
  );
}

async function backUp(): Promise<void> {
  const file = dated(await wallet.backup(), 'overdraft-backup', 'db');
  swap(
    <Handing title={say('backup.title')} file={file} onShared={countAsSaved} afterDownload={<Checking file={file} />}>
      <p>{say('backup.where')}</p>
    </Handing>,
  );
}

export function Backup(): VNode {
  const { status, isPersistent } = state.use();
  const task = useTask();
  const date = status?.backed_up;
  return (
    <Screen
      title={say('backup.title')}
      onSubmit={() => void task.run(backUp)}
      actions={<Button isBusy={task.isBusy}>{say('backup.save')}</Button>}
    >
      <p>{say('backup.why')}</p>
      {isPersistent === false && <Note>{say('backup.notPersistent')}</Note>}
      <p class="quiet">{date ? say('backup.last', { date }) : say('backup.never')}</p>
      <p class="quiet">{say('backup.howToRestore')}</p>
      <Problem cause={task.failure} />
    </Screen>
  );
}

export function Removing(): VNode {
  const uncashed = state.use().status?.uncashed;
  const isSure = useState(false);
  const task = useTask();
  const [unsaved] = useLoaded(wallet.unsaved);
  const action = (
    <Button look="danger" isBusy={task.isBusy} isOff={!isSure[0] || unsaved !== 0} onClick={() => void task.run(erase)}>
      {say('remove.button')}
    </Button>
  );
  return (
    <Screen title={say('remove.title')} actions={action}>
      <p>{say('remove.why')}</p>
      {unsaved ? (
        <Note tone="stop">
          {uncashed ? say('remove.unsaved', { amount: uncashed.total }) : say('notice.backUp', { count: unsaved })}
        </Note>
      ) : (
        <Switch label={say('remove.sure')} held={isSure} />
      )}
      <Problem cause={task.failure} />
    </Screen>
  );
}
