// Asking for the password, choosing a new one, and giving the secret that needs none.

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { textOf } from '../platform/files.js';
import * as wallet from '../wallet/calls.js';
import { state } from '../wallet/state.js';
import type { Secret } from '../wallet/types.js';
import { ScreenError } from '../words/explain.js';
import { say } from '../words/say.js';
import { Field } from './fields.js';
import { Button, FileButton, Problem, Screen } from './layout.js';
import { back, go, navigation } from './navigation.js';
import { useLoaded, useTask } from './tasks.js';

const MAX_KEY_FILE_BYTES = 1 << 20;

/**
 * A field for the password while the key is locked, and a step that unlocks it. That fails if the user has gone Back
 * meanwhile. `isSmall` says that the key is wanted for a payment that the user has chosen to make with no password.
 */
export function useKey(isSmall = false): [VNode | null, () => Promise<void>] {
  const held = useState('');
  const { key } = state.use();
  const isLocked = !key?.is_unlocked && !(isSmall && key?.small_left);
  const unlock = async (): Promise<void> => {
    if (!isLocked) return;
    const screen = navigation.value.stack.at(-1);
    await wallet.unlock(held[0]);
    held[1]('');
    if (navigation.value.stack.at(-1) !== screen) throw new ScreenError('error.left');
  };
  const field = (
    <Field label={say('field.password')} kind="password" held={held}>
      <button type="button" class="link" onClick={() => go(<Forgotten onReset={back} />)}>
        {say('forgotten.title')}
      </button>
    </Field>
  );
  return [isLocked ? field : null, unlock];
}

/** Two fields for a new password, and a step that gives it if they agree. */
export function useNewPassword(): [VNode, () => string] {
  const first = useState('');
  const second = useState('');
  const [count] = useLoaded(wallet.shortestPassword);
  const checked = (): string => {
    if (first[0] !== second[0]) throw new ScreenError('error.passwordsDiffer');
    return first[0];
  };
  const fields = (
    <>
      <Field
        label={say('field.newPassword')}
        kind="newPassword"
        held={first}
        hint={count === undefined ? undefined : say('field.passwordHint', { count })}
      />
      <Field label={say('field.again')} kind="newPassword" held={second} />
    </>
  );
  return [fields, checked];
}

/** Fields for the secret words or a polkadot-js file, and a step that gives whichever was filled in. */
export function useSecret(): [VNode, () => Promise<Secret>] {
  const phrase = useState('');
  const password = useState('');
  const [file, setFile] = useState<File | undefined>(undefined);
  const read = async (): Promise<Secret> => {
    if (file && file.size > MAX_KEY_FILE_BYTES) throw new ScreenError('cause.bad_key_file');
    return file ? { file: await textOf(file), password: password[0] } : { phrase: phrase[0] };
  };
  const fields = (
    <>
      {file ? (
        <Field label={say('start.filePassword', { text: file.name })} kind="password" held={password} />
      ) : (
        <Field label={say('start.phrase')} kind="exact" rows={3} held={phrase} />
      )}
      <FileButton label={say('start.keyFile')} onFile={(chosen) => setFile(chosen)} />
    </>
  );
  return [fields, read];
}

/** The secret words set a new password, and the wallet stays as it is. */
export function Forgotten({ onReset }: { onReset: () => void }): VNode {
  const [secretFields, secret] = useSecret();
  const [passwordFields, password] = useNewPassword();
  const task = useTask();
  const reset = async (): Promise<void> => {
    const screen = navigation.value.stack.at(-1);
    await wallet.resetPassword(await secret(), password());
    if (navigation.value.stack.at(-1) === screen) onReset();
  };
  const actions = (
    <>
      <Problem cause={task.failure} />
      <Button isBusy={task.isBusy}>{say('forgotten.button')}</Button>
    </>
  );
  return (
    <Screen title={say('forgotten.title')} onSubmit={() => void task.run(reset)} actions={actions}>
      <p>{say('forgotten.why')}</p>
      {secretFields}
      {passwordFields}
    </Screen>
  );
}
