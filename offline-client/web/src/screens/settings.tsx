import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Field } from '../parts/fields.js';
import { LanguageChoice } from '../parts/language.js';
import { Button, Facts, List, Problem, Row, Screen } from '../parts/layout.js';
import { back, finish, go } from '../parts/navigation.js';
import { Forgotten, useNewPassword } from '../parts/passwords.js';
import { useLoaded, useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import { state } from '../wallet/state.js';
import { syncSoon } from '../wallet/syncing.js';
import { say } from '../words/say.js';
import { Backup, Removing } from './backup.js';
import { Contacts } from './contacts.js';
import { Recovering } from './copies.js';
import { Courier } from './courier.js';
import { Outcome } from './outcome.js';
import { Accepting } from './policy.js';
import { Small } from './small.js';

function Nodes({ nodes }: { nodes: string[] }): VNode {
  const typed = useState(nodes.join('\n'));
  const task = useTask();
  const keep = (): Promise<void> => wallet.setNodes(typed[0].split(/\s+/).filter(Boolean)).then(syncSoon).then(back);
  return (
    <Screen title={say('settings.nodes')} onSubmit={() => void task.run(keep)} actions={<Button>{say('save')}</Button>}>
      <Field label={say('settings.nodeList')} kind="exact" rows={5} held={typed} hint={say('settings.nodesWhy')} />
      <Problem cause={task.failure} />
    </Screen>
  );
}

const sayChanged = (): void =>
  finish(<Outcome title={say('settings.passwordChanged')} text={say('settings.passwordChangedWhy')} />);

function Password(): VNode {
  const old = useState('');
  const [fields, password] = useNewPassword();
  const task = useTask();
  const change = async (): Promise<void> => {
    await wallet.changePassword(old[0], password());
    sayChanged();
  };
  return (
    <Screen
      title={say('settings.password')}
      onSubmit={() => void task.run(change)}
      actions={<Button isBusy={task.isBusy}>{say('save')}</Button>}
    >
      <Field label={say('field.password')} kind="password" held={old} />
      {fields}
      <Problem cause={task.failure} />
    </Screen>
  );
}

export function Settings(): VNode {
  const { identity, key, applyUpdate } = state.use();
  const [settings, failure] = useLoaded(wallet.settings);
  return (
    <Screen title={say('tab.settings')}>
      <Problem cause={failure} />
      {settings && (
        <List>
          <Row title={say('settings.policy')} onClick={() => go(<Accepting limits={settings.limits} />)} />
          <Row title={say('settings.contacts')} onClick={() => go(<Contacts />)} />
          <Row
            title={say('small.title')}
            detail={settings.small_payments && say('small.is', { amount: settings.small_payments.daily })}
            onClick={() => go(<Small chosen={settings.small_payments} />)}
          />
          <Row title={say('courier.title')} onClick={() => go(<Courier />)} />
          <Row title={say('settings.nodes')} onClick={() => go(<Nodes nodes={settings.nodes} />)} />
        </List>
      )}
      <List title={say('settings.safety')}>
        <Row title={say('backup.title')} onClick={() => go(<Backup />)} />
        {key?.is_unlocked || key?.small_left ? (
          <Row title={say('settings.lock')} onClick={() => void wallet.lock()} />
        ) : (
          <Row title={say('settings.locked')} detail={say('settings.lockedWhy')} />
        )}
        <Row title={say('settings.password')} onClick={() => go(<Password />)} />
        <Row title={say('forgotten.title')} onClick={() => go(<Forgotten onReset={sayChanged} />)} />
        <Row title={say('recover.title')} detail={say('recover.why')} onClick={() => go(<Recovering />)} />
        {applyUpdate && <Row title={say('notice.updateNow')} detail={say('notice.update')} onClick={applyUpdate} />}
        <Row title={say('remove.title')} onClick={() => go(<Removing />)} />
      </List>
      <LanguageChoice />
      <Facts rows={[[say('fact.fingerprint'), <span class="address">{identity?.fingerprint}</span>]]} />
    </Screen>
  );
}
