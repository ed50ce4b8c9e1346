// The user's own address, and its name, as one code.

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Code } from '../parts/code.js';
import { Field } from '../parts/fields.js';
import { Account, Button, Problem, Screen } from '../parts/layout.js';
import { go } from '../parts/navigation.js';
import { useLoaded } from '../parts/tasks.js';
import { recall, remember } from '../platform/files.js';
import * as wallet from '../wallet/calls.js';
import { state } from '../wallet/state.js';
import { say } from '../words/say.js';
import { Pay } from './pay.js';

/** A longer name makes the code too fine for a cheap camera. */
const LONGEST_NAME = 60;

/** A newcomer who `isJoining` shows this at the desk, and goes on to scan the invitation. */
export function Card({ isJoining = false }: { isJoining?: boolean }): VNode {
  const address = state.use().identity?.address ?? '';
  const [name, setName] = useState(recall('own name') ?? '');
  const [code, failure] = useLoaded(async () => (name.trim() ? wallet.ownCard(name) : address), name);
  const rename = (typed: string): void => {
    const short = [...typed].slice(0, LONGEST_NAME).join('');
    remember('own name', short);
    setName(short);
  };
  const scan = (): void => go(<Pay title={say('card.scan')} hint={say('card.scanHint')} />);
  return (
    <Screen
      title={say(isJoining ? 'sign.membershipIn.title' : 'activity.address')}
      actions={isJoining && <Button onClick={scan}>{say('card.scan')}</Button>}
    >
      <Field
        label={say('card.name')}
        held={[name, rename]}
        hint={say(isJoining ? 'card.why' : 'activity.addressWhy')}
      />
      <Problem cause={failure} />
      {code && <Code text={code} />}
      <p class="centred">
        <Account who={{ address, name: null }} />
      </p>
    </Screen>
  );
}
