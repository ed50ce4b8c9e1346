import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { AccountField, Field, Switch } from '../parts/fields.js';
import { Account, Button, Facts, List, Name, Problem, Row, Screen } from '../parts/layout.js';
import { back, go } from '../parts/navigation.js';
import { useLoaded, useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import type { ContactView, Who } from '../wallet/types.js';
import { say } from '../words/say.js';

/** Changes `contact`, or else makes a new one, for `who` if that is given. */
export function Naming({ contact, who = contact?.who }: { contact?: ContactView; who?: Who }): VNode {
  const address = useState(who?.address ?? '');
  const name = useState(who?.name ?? '');
  const isTrusted = useState(contact?.is_trusted ?? false);
  const task = useTask();
  const save = contact ? wallet.setContact : wallet.addContact;
  const keep = (): Promise<void> => save({ address: address[0], name: name[0], is_trusted: isTrusted[0] }).then(back);
  const actions = (
    <>
      <Problem cause={task.failure} />
      <Button>{say('save')}</Button>
      {(contact?.who.name || contact?.is_trusted) && (
        <Button look="plain" onClick={() => void task.run(() => wallet.removeContact(address[0]).then(back))}>
          {say('contacts.remove')}
        </Button>
      )}
    </>
  );
  return (
    <Screen title={say('contacts.one')} onSubmit={() => void task.run(keep)} actions={actions}>
      <Field label={say('contacts.name')} held={name} />
      {who ? (
        <Facts rows={[[say('contacts.address'), <Account who={{ ...who, name: null }} />]]} />
      ) : (
        <AccountField
          label={say('contacts.address')}
          held={address}
          hint={say('contacts.addressHint')}
          onName={(own) => name[1](name[0] || own)}
        />
      )}
      <Switch label={say('contacts.trust')} held={isTrusted} />
      <p class="quiet">{say('contacts.trustWhy')}</p>
    </Screen>
  );
}

export function Contacts(): VNode {
  const [settings, failure] = useLoaded(wallet.settings);
  const row = (contact: ContactView): VNode => (
    <Row
      key={contact.who.address}
      title={<Name who={contact.who} />}
      detail={contact.is_trusted && say('contacts.trusted')}
      onClick={() => go(<Naming contact={contact} />)}
    />
  );
  return (
    <Screen
      title={say('settings.contacts')}
      actions={<Button onClick={() => go(<Naming />)}>{say('contacts.add')}</Button>}
    >
      {settings?.contacts.length ? (
        <List>{settings.contacts.map(row)}</List>
      ) : (
        <p class="centred quiet">{say('contacts.none')}</p>
      )}
      <Problem cause={failure} />
    </Screen>
  );
}
