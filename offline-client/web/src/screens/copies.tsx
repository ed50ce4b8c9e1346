// A shop that has lost its sales is paid from its customers' copies of their vouchers.

import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { MovingCode } from '../parts/code.js';
import { Button, List, Name, Note, Problem, Row, Screen } from '../parts/layout.js';
import { openTab } from '../parts/navigation.js';
import { Gathering, Scanner } from '../parts/scanner.js';
import { useLoaded } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import { syncSoon } from '../wallet/syncing.js';
import type { Gathered, Who } from '../wallet/types.js';
import { format, say } from '../words/say.js';

/** The customer's side: all its vouchers to one shop that it has not seen paid. */
export function Copies({ payee }: { payee: Who }): VNode {
  const [lines, failure] = useLoaded(() => wallet.ownCopies(payee.address));
  return (
    <Screen title={say('copies.title')}>
      <p class="centred quiet">{say('copies.hint')}</p>
      {lines && <MovingCode lines={lines} />}
      <p class="centred quiet">
        {say('fact.for')} <Name who={payee} />
      </p>
      <Problem cause={failure} />
    </Screen>
  );
}

/** The shop's side. The camera stays open for the next customer. */
export function Recovering(): VNode {
  const [share, setShare] = useState(0);
  const [kept, setKept] = useState<Gathered[]>([]);
  const [isKnown, setKnown] = useState(false);
  /** The texts that have been read since the last whole code, and those of that code. The camera goes on seeing them. */
  const seen = useRef({ partial: new Set<string>(), whole: new Set<string>() }).current;
  const read = async (text: string): Promise<void> => {
    if (seen.whole.has(text)) return;
    const gathered = await wallet.gatherCopies(text);
    seen.partial.add(text);
    setShare(gathered.share);
    setKnown(gathered.share === 1 && gathered.count === 0);
    if (gathered.share < 1) return;
    Object.assign(seen, { whole: seen.partial, partial: new Set() });
    if (gathered.count === 0) return;
    setKept((earlier) => [gathered, ...earlier]);
    wallet.refreshSoon();
    syncSoon();
  };
  return (
    <Screen title={say('recover.title')} actions={<Button onClick={() => openTab('activity')}>{say('done')}</Button>}>
      <Gathering share={share} />
      {isKnown && <Note>{say('recover.known')}</Note>}
      <div role="status">
        <List>
          {kept.map(({ count, amount }, place) => (
            <Row key={place} title={say('recover.kept', { count })} end={format.money(amount)} />
          ))}
        </List>
      </div>
      <Scanner hint={say('recover.hint')} onText={read} />
      <p class="quiet">{say('verdict.keptWhy')}</p>
    </Screen>
  );
}
