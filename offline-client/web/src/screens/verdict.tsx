// Scanning a voucher, and the answer to it.

import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Icon } from '../parts/icons.js';
import { Amount, Button, Heading, Name, Note, Problem, Screen, Warnings } from '../parts/layout.js';
import { back, finish, go, swap } from '../parts/navigation.js';
import { Gathering, Scanner, isPart } from '../parts/scanner.js';
import { useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import { syncSoon, useWaitForVoucher } from '../wallet/syncing.js';
import type { Cause, Money, Taken, VerdictView } from '../wallet/types.js';
import { causeOf, explain, sayCause } from '../words/explain.js';
import { say } from '../words/say.js';
import { sayState } from '../words/states.js';
import { Details } from './details.js';
import { Outcome } from './outcome.js';

type Code = Cause['code'];
type Presented = wallet.Arguments<'accept'>;

/** These say that the camera has not seen a voucher yet, so the search goes on. */
const NOT_YET: Code[] = ['wrong_message', 'no_message', 'too_much_text', 'damaged_message', 'several_messages'];
/** These are the phone's own faults, so the same voucher may do once they are mended. */
const PASSING: Code[] = ['disk_full', 'storage_failed'];
/** These answer no open request, so they are no sale, but may still pay something. */
const CASHABLE: Code[] = ['no_such_request', 'request_expired', 'request_cancelled', 'request_of_backup'];

const codeOf = (thrown: unknown): Code => causeOf(thrown)?.code ?? 'other';

/** A colour, a shape and a word each say the same. */
function Sign(props: {
  tone: 'good' | 'risk' | 'stop';
  word: string;
  children: ComponentChildren;
  more?: ComponentChildren;
}): VNode {
  useLayoutEffect(() => {
    performance.mark('verdict');
    navigator.vibrate?.(props.tone === 'stop' ? [120, 80, 120, 80, 120] : 60);
  }, []);
  return (
    <div class={`screen verdict ${props.tone}`}>
      <div class="body" tabIndex={0}>
        <div class="hero">
          <Icon name={props.tone} />
          <Heading>{props.word}</Heading>
          {props.children}
        </div>
      </div>
      <div class="actions">
        {props.more}
        <Button onClick={back}>{say('done')}</Button>
      </div>
    </div>
  );
}

/** Tells the wallet that the shop has seen the verdict on a sale. If that is lost, a second scan only says more than it need. */
function useShown(id: string): void {
  useEffect(() => void wallet.noteShown(id).catch(() => undefined), [id]);
}

function Decided({ verdict, presented }: { verdict: VerdictView; presented: Presented }): VNode {
  const { id, accepted, allowance_needed: allowance } = verdict.sale;
  const { at_risk: atRisk, guaranteed, standing, declined_for: rule } = verdict;
  useShown(id);
  const why = rule?.code === 'unknown_time' ? verdict.clock : rule;
  const insist = (): Promise<void> => judge({ ...presented, force: true });
  const more = (
    <div class="pair">
      {!accepted && atRisk !== '0' && !verdict.clock && (
        <Button look="plain" onClick={() => go(<Answer request={presented.request} voucher={presented.text} />)}>
          {say('proof.scan')}
        </Button>
      )}
      <Button look="plain" onClick={() => go(<Details verdict={verdict} insist={insist} />)}>
        {say('details')}
      </Button>
    </div>
  );
  return (
    <Sign
      tone={!accepted ? 'stop' : atRisk === '0' ? 'good' : 'risk'}
      word={say(verdict.is_refund ? 'verdict.refunded' : accepted ? 'verdict.accepted' : 'verdict.declined')}
      more={more}
    >
      <Amount of={verdict.amount} />
      <p class="loud">{accepted ? sayState(standing) : say('verdict.keepGoods')}</p>
      {!accepted && why && <p>{sayCause(why)}</p>}
      {!accepted && verdict.because && <p>{sayCause(verdict.because)}</p>}
      {!accepted && guaranteed !== '0' && atRisk !== '0' && <p>{say('verdict.lessWouldDo', { amount: guaranteed })}</p>}
      {!accepted && allowance && <p>{say('verdict.allowanceNeeded', { amount: allowance })}</p>}
      {accepted && atRisk !== '0' && <p>{say('verdict.chance', { chance: verdict.chance })}</p>}
      {standing.until !== null && <p>{say('verdict.syncBy')}</p>}
      <p>
        <Name who={verdict.payer} />
        {verdict.memo && (
          <>
            {' '}
            · <bdi>{verdict.memo}</bdi>
          </>
        )}
      </p>
      <Warnings of={verdict.warnings} />
    </Sign>
  );
}

/** An old voucher, or one whose verdict was cut off. */
function TakenBefore({ sale }: { sale: Taken }): VNode {
  const wasShown = sale.was_shown ?? true;
  useShown(sale.id);
  return (
    <Sign tone={wasShown ? 'stop' : 'risk'} word={say('verdict.taken')}>
      <p class="loud">{say(wasShown ? 'verdict.notNew' : 'verdict.notShown')}</p>
      <p>{say('verdict.takenWhy', sale)}</p>
    </Sign>
  );
}

function Refused({ cause, presented }: { cause: unknown; presented: Presented }): VNode {
  const task = useTask();
  const keep = async (): Promise<void> => {
    await wallet.cash(presented.text);
    syncSoon();
    finish(<Outcome title={say('verdict.kept')} text={say('verdict.keptWhy')} tone="risk" />);
  };
  const [label, act] = PASSING.includes(codeOf(cause))
    ? [say('boot.again'), () => judge(presented)]
    : CASHABLE.includes(codeOf(cause))
      ? [say('verdict.keep'), keep]
      : [];
  return (
    <Sign
      tone="stop"
      word={say('verdict.declined')}
      more={
        act && (
          <Button look="plain" isBusy={task.isBusy} onClick={() => void task.run(act)}>
            {label}
          </Button>
        )
      }
    >
      <p class="loud">{say('verdict.keepGoods')}</p>
      <p>{explain(cause).text}</p>
      <Problem cause={task.failure} />
    </Sign>
  );
}

/** Shows the verdict on a voucher, or fails if the text is none. The wallet answers only once it has stored the sale. */
async function judge(presented: Presented): Promise<void> {
  try {
    const verdict = await wallet.accept(presented);
    if (verdict.sale.accepted) syncSoon();
    finish(<Decided verdict={verdict} presented={presented} />);
  } catch (cause) {
    if (NOT_YET.includes(codeOf(cause))) throw cause;
    const refusal = causeOf(cause);
    const sale = refusal?.code === 'already_taken' && refusal.taken;
    // The request stays below this, since the customer may have answered it too.
    swap(sale ? <TakenBefore sale={sale} /> : <Refused cause={cause} presented={presented} />);
  }
}

/** Scans the answer to `request`, or to any. The payer's proof may come first. If the `voucher` has come, only that is wanted. */
export function Answer(props: { request: string | null; amount?: Money; voucher?: string }): VNode {
  const { request, amount, voucher } = props;
  const [share, setShare] = useState(0);
  const hasProof = useRef(false);
  useWaitForVoucher();
  const take = (text: string): Promise<void> => judge({ text, request, force: false, has_proof: hasProof.current });
  const read = async (text: string): Promise<void> => {
    // The customer's screen may still show the voucher, or the rest of the proof.
    if (!isPart(text)) return voucher ? undefined : take(text);
    if (hasProof.current) return;
    const gathered = await wallet.gatherProof(text);
    hasProof.current = gathered.share === 1;
    setShare(gathered.share);
    if (hasProof.current && voucher) await take(voucher);
  };
  const title = voucher ? say('proof.scan') : amount ? say('sell.scanFor', { amount }) : say('sell.scan');
  return (
    <Screen title={title}>
      <Gathering share={share} />
      {share === 1 && !voucher && <Note tone="good">{say('proof.read')}</Note>}
      <Scanner hint={say(voucher ? 'proof.scanHint' : 'sell.scanHint')} onText={read} />
    </Screen>
  );
}
