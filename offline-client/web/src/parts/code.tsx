// Showing a message as a QR code, and handing it over in other ways.

import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { encode } from 'uqr';
import { say } from '../words/say.js';
import { Button } from './layout.js';

/** Capitals take less room, and mean the same in a message. In an address they do not. */
const compact = (text: string): string => (/^od[a-z0-9]+$/.test(text) ? text.toUpperCase() : text);

export function Code({ text }: { text: string }): VNode {
  const { size, data } = useMemo(() => encode(compact(text), { ecc: 'M', border: 4 }), [text]);
  const [copied, setCopied] = useState<boolean | undefined>(undefined);
  useEffect(() => {
    const awake = navigator.wakeLock?.request('screen').catch(() => undefined);
    return () => void awake?.then((held) => held?.release());
  }, []);
  const path = data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : ''))).join('');
  const copy = (): void =>
    void navigator.clipboard.writeText(text).then(
      () => setCopied(true),
      () => setCopied(false),
    );
  return (
    <>
      <svg class="code" viewBox={`0 0 ${size} ${size}`} role="img" aria-label={say('code.picture')}>
        <path d={path} />
      </svg>
      <div class="pair">
        <Button look="plain" onClick={copy}>
          {say(copied ? 'code.copied' : 'code.copy')}
        </Button>
        {'share' in navigator && (
          <Button look="plain" onClick={() => void navigator.share({ text }).catch(() => undefined)}>
            {say('code.share')}
          </Button>
        )}
      </div>
      {copied === false && <p class="address">{text}</p>}
    </>
  );
}
