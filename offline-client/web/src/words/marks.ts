// How an account with no name is known at a glance: a picture, and the end of its address.

import type { Who } from '../wallet/types.js';

/** Things that look unlike each other, and that every phone since 2015 can draw. Users learn them, so they never change. */
const PICTURES = [...'🐘🐢🐓🐟🐝🐪🐌🐙🐧🐞🐇🐎🐐🐊🐈🐬🌵🌴🌻🍀🍁🌽🍅🍋🍌🍍🍇🍉🍄🍞🔑🔔🎈🎸🚲🚌🚀🏠🌙🌈🔥💎👑📚🔨🎩🎯'];

/** A mark is for telling customers apart. Somebody could make a key with the same one, so confirmations show the address. */
export function markOf(address: string): string {
  const number = [...address].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 1_000_003, 0);
  return `${PICTURES[number % PICTURES.length]}\u00a0${address.slice(-4)}`;
}

export const label = ({ name, address }: Who): string => name ?? markOf(address);
