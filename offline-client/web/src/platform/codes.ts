// Reading QR codes from the camera and from pictures.

import { prepareZXingModule, readBarcodes } from 'zxing-wasm/reader';
import readerUrl from 'zxing-wasm/reader/zxing_reader.wasm';

/** A picture is searched at these sizes, since blur hides a code at full size and distance hides it at a small one. */
const PICTURE_SIDES = [1_280, 2_600, 640];
const FRAME_SIDE = 1_280;

// Left to itself, the library would fetch this file from a stranger's host.
prepareZXingModule({ overrides: { locateFile: () => readerUrl } });

/** Loads the reader, which otherwise happens with the first frame. */
export const prepareReader = (): void => void readBarcodes(new ImageData(1, 1)).catch(() => undefined);

const canvas = document.createElement('canvas');

/** The text of every code in `source`, one to a line. */
async function read(source: CanvasImageSource, width: number, height: number, side: number): Promise<string> {
  const scale = Math.min(1, side / Math.max(width, height));
  Object.assign(canvas, { width: Math.ceil(width * scale), height: Math.ceil(height * scale) });
  const context = canvas.getContext('2d', { willReadFrequently: true });
  if (!context || canvas.width === 0) return '';
  context.fillStyle = 'white';
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(source, 0, 0, canvas.width, canvas.height);
  const found = await readBarcodes(context.getImageData(0, 0, canvas.width, canvas.height), {
    formats: ['QRCode'],
    maxNumberOfSymbols: 4,
  });
  return found.map(({ text }) => text).join('\n');
}

export const readFrame = (video: HTMLVideoElement): Promise<string> =>
  read(video, video.videoWidth, video.videoHeight, FRAME_SIDE);

export async function readPicture(file: Blob): Promise<string> {
  const picture = await createImageBitmap(file);
  let text = '';
  for (const side of PICTURE_SIDES) text ||= await read(picture, picture.width, picture.height, side);
  picture.close();
  return text;
}
