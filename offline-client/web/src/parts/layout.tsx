// The frame of a screen, and the plain pieces that screens are made of.

import type { ComponentChildren, VNode } from 'preact';
import { useContext, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Money, Warning, Who } from '../wallet/types.js';
import { explain } from '../words/explain.js';
import { widthInDigits } from '../words/format.js';
import { label, markOf } from '../words/marks.js';
import { format, say } from '../words/say.js';
import { Icon } from './icons.js';
import { InSight, back, navigation } from './navigation.js';

type Children = { children?: ComponentChildren };

/** A heading that takes the focus as its screen comes into sight, so that a screen reader says where the user is. */
export function Heading({ isHidden, children }: Children & { isHidden?: boolean }): VNode {
  const heading = useRef<HTMLHeadingElement>(null);
  const isInSight = useContext(InSight);
  useLayoutEffect(() => void (isInSight && heading.current?.focus({ preventScroll: true })), [isInSight]);
  return (
    <h1 ref={heading} tabIndex={-1} class={isHidden ? 'unseen' : undefined}>
      {children}
    </h1>
  );
}

/** `actions` stay at the bottom, within a thumb's reach. With `onSubmit` the screen is a form. With `isSlow` they
 * ignore taps for longer than usual, since the tap that opened this screen may be repeated late. */
export function Screen(
  props: Children & {
    title: string;
    hidesTitle?: boolean;
    actions?: ComponentChildren;
    isSlow?: boolean;
    onSubmit?: () => void;
  },
): VNode {
  const submit = (event: Event): void => {
    event.preventDefault();
    props.onSubmit?.();
  };
  return (
    <form class="screen" onSubmit={submit} noValidate>
      <div class={props.hidesTitle ? undefined : 'title'}>
        {navigation.value.stack.length > 0 && (
          <button type="button" class="round" aria-label={say('back')} onClick={back}>
            <Icon name="back" />
          </button>
        )}
        <Heading isHidden={props.hidesTitle}>{props.title}</Heading>
      </div>
      <div class="body" tabIndex={0}>
        {props.children}
      </div>
      {props.actions && <div class={props.isSlow ? 'actions slow' : 'actions'}>{props.actions}</div>}
    </form>
  );
}

/** With no `onClick` it submits its screen. */
export function Button(
  props: Children & { onClick?: () => void; look?: 'main' | 'plain' | 'danger'; isBusy?: boolean; isOff?: boolean },
): VNode {
  const { onClick, look = 'main', isBusy, isOff } = props;
  return (
    <button
      type={onClick ? 'button' : 'submit'}
      class={look}
      onClick={onClick}
      disabled={isBusy || isOff}
      aria-busy={isBusy}
    >
      {isBusy ? say('working') : props.children}
    </button>
  );
}

/** A button that opens the phone's chooser of files. */
export function FileButton(props: {
  label: string;
  accept?: string;
  look?: 'main' | 'plain';
  takesSeveral?: boolean;
  onFile: (file: File, ...others: File[]) => void;
}): VNode {
  const chosen = ({ currentTarget: input }: { currentTarget: HTMLInputElement }): void => {
    const [file, ...others] = input.files ?? [];
    if (file) props.onFile(file, ...others);
    input.value = '';
  };
  return (
    <label class={`button ${props.look ?? 'plain'}`}>
      {props.label}
      <input type="file" class="unseen" accept={props.accept} multiple={props.takesSeveral} onChange={chosen} />
    </label>
  );
}

/** Where the clipboard is shut, the text is shown instead, to be copied by hand. */
export function CopyButton({ text, label }: { text: string; label: string }): VNode {
  const [copied, setCopied] = useState<{ text: string; isDone: boolean } | undefined>(undefined);
  const isDone = copied?.text === text ? copied.isDone : undefined;
  const copy = async (): Promise<void> => navigator.clipboard.writeText(text);
  const note = (isDone: boolean) => (): void => setCopied({ text, isDone });
  if (isDone === false) return <textarea readOnly dir="ltr" rows={3} aria-label={label} value={text} />;
  return (
    <Button look="plain" onClick={() => void copy().then(note(true), note(false))}>
      {isDone ? say('code.copied') : label}
    </Button>
  );
}

export function Note({ tone = 'risk', children }: Children & { tone?: 'good' | 'risk' | 'stop' }): VNode {
  return (
    <div class={`note ${tone}`} role={tone === 'stop' ? 'alert' : 'status'}>
      <Icon name={tone} />
      <div>{children}</div>
    </div>
  );
}

/** An error or a warning, if there is one, in the reader's words. */
export function Problem({ cause, tone = 'stop' }: { cause: unknown; tone?: 'risk' | 'stop' }): VNode | null {
  if (cause === undefined || cause === null) return null;
  const { text, detail } = explain(cause);
  return (
    <Note tone={tone}>
      {text}
      {detail && <CopyButton text={detail} label={say('error.copy')} />}
    </Note>
  );
}

export function Warnings({ of }: { of: Warning[] }): VNode {
  return (
    <>
      {of.map((warning, place) => (
        <Problem key={place} cause={warning} tone="risk" />
      ))}
    </>
  );
}

/** An amount in large type, which shrinks as it grows longer. */
export function Figure({ text }: { text: string }): VNode {
  return (
    <p class="figure" style={{ '--length': Math.max(8, widthInDigits(text)) }}>
      {text}
    </p>
  );
}

export const Amount = ({ of }: { of: Money }): VNode => <Figure text={format.money(of)} />;

/** An account by name, with all of its address. */
export function Account({ who }: { who: Who }): VNode {
  return (
    <>
      <bdi class="name">{who.name ?? markOf(who.address)}</bdi>
      <span class="address">{who.address}</span>
    </>
  );
}

export const Name = ({ who }: { who: Who }): VNode => <bdi>{label(who)}</bdi>;

/** Pairs of a label and a value. One with no value is left out. */
export function Facts({ rows }: { rows: [string, ComponentChildren][] }): VNode {
  return (
    <dl class="card">
      {rows
        .filter(([, value]) => value)
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

export function Row(props: {
  title: ComponentChildren;
  detail?: ComponentChildren;
  end?: ComponentChildren;
  /** What the figure at the end is. */
  endLabel?: string;
  onClick?: () => void;
}): VNode {
  const content = (
    <>
      <span class="grow">
        <b>{props.title}</b>
        {props.detail && <small>{props.detail}</small>}
      </span>
      {props.end && (
        <span class="end">
          <bdi dir="ltr">{props.end}</bdi>
          {props.endLabel && <small>{props.endLabel}</small>}
        </span>
      )}
    </>
  );
  return (
    <li>
      {props.onClick ? (
        <button type="button" class="row" onClick={props.onClick}>
          {content}
          <Icon name="next" />
        </button>
      ) : (
        <div class="row">{content}</div>
      )}
    </li>
  );
}

export function List({ title, children }: Children & { title?: string }): VNode {
  return (
    <>
      {title && <h2>{title}</h2>}
      <ul class="card">{children}</ul>
    </>
  );
}
