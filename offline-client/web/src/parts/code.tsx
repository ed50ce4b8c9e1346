// Showing a message as a QR code, and handing it over in other ways.

import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { encode } from 'uqr';
import { say } from '../words/say.js';
import { Button, CopyButton } from './layout.js';

/** Capitals take less room, and mean the same in a message. In an address they do not. */
const compact = (text: string): string => (/^od[a-z0-9]+$/.test(text) ? text.toUpperCase() : text);

/** How long each line of a moving code is shown. */
const FRAME_MS = 200;

function Picture({ text }: { text: string }): VNode {
  const { size, data } = useMemo(() => encode(compact(text), { ecc: 'M', border: 4 }), [text]);
  useEffect(() => {
    const awake = navigator.wakeLock?.request('screen').catch(() => undefined);
    return () => void awake?.then((held) => held?.release());
  }, []);
  const path = data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : ''))).join('');
  return (
    <svg class="code" viewBox={`0 0 ${size} ${size}`} role="img" aria-label={say('code.picture')}>
      <path d={path} />
    </svg>
  );
}

function OtherWays({ text }: { text: string }): VNode {
  return (
    <div class="pair">
      <CopyButton text={text} label={say('code.copy')} />
      {'share' in navigator && (
        <Button look="plain" onClick={() => void navigator.share({ text }).catch(() => undefined)}>
          {say('code.share')}
        </Button>
      )}
    </div>
  );
}

export function Code({ text }: { text: string }): VNode {
  return (
    <>
      <Picture text={text} />
      <OtherWays text={text} />
    </>
  );
}

/** Shows `lines` in turn. Every other round starts elsewhere, so a camera that keeps step does not miss the same ones. */
export function MovingCode({ lines }: { lines: string[] }): VNode {
  const [frame, setFrame] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setFrame((last) => last + 1), FRAME_MS);
    return () => clearInterval(timer);
  }, []);
  const round = Math.floor(frame / lines.length);
  return (
    <>
      <Picture text={lines[(frame + (round % 2 ? round : 0)) % lines.length] ?? ''} />
      <OtherWays text={lines.join('\n')} />
    </>
  );
}
