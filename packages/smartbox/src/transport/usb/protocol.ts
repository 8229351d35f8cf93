// How Opal Kelly's library talks to an XEM6010-LX45. docs/hardware.md gives the grounds for each fact.
import type { ControlSetup } from "./device.ts";

export const OPAL_KELLY_VENDOR_ID = 0x151f;
export const XEM6010_LX45_PRODUCT_ID = 0x002d;

export const CONFIGURATION = 1;
export const INTERFACE = 0;
export const BITSTREAM_ENDPOINT = 2;
export const PIPE_ENDPOINT = 6;

const vendor = (request: number, value = 0, index = 0): ControlSetup => ({
  requestType: "vendor",
  recipient: "device",
  request,
  value,
  index,
});

/** What the computer may ask. */
export const READ = {
  linkSpeed: vendor(0xb9),
  deviceId: vendor(0xb0, 0x1fd0),
  storedPll: vendor(0xb0, 0x1fa0),
  done: vendor(0xb2),
  signature: vendor(0xb3),
  wireOuts: vendor(0xb5, 0x20),
};

/** What the computer may send. Request B0 must never be here: outward, it overwrites the board's EEPROM. */
export const WRITE = {
  pll: vendor(0xb1),
  beginConfiguration: vendor(0xb2),
  wireIns: vendor(0xb5),
  trigger: (address: number) => vendor(0xb5, address, 1),
  pipeRead: (blockBytes: number) => vendor(0xb7, blockBytes / 2),
};

export const HIGH_SPEED = 0x80;
export const DONE_HIGH = 0x01;
export const SIGNATURE = "cafe";
export const PLL_BYTES = 40;

/** The CY22393 clock chip's registers as the library derives them from the image in the board's EEPROM. */
export function pllFromStored(stored: Uint8Array) {
  const image = Uint8Array.from(stored);
  image[1] = stored[0]!;
  image[3] = stored[2]!;
  image[7] = 0x50 | (stored[7]! & 3);
  image[8] = 0;
  for (const at of [11, 14, 18]) image[at]! &= 0x7f;
  image[15] = 1;
  for (let at = 19; at < PLL_BYTES; at += 3) image.copyWithin(at, 16, 19);
  return image;
}

/** A read goes in up to two parts, each announced by itself: the whole blocks, and the rest as one short block. */
export function planPipeRead(address: number, bytes: number, highSpeed: boolean) {
  const fullBlock = highSpeed ? 1024 : 64;
  const tail = bytes % fullBlock;
  const parts = [
    { start: 0, bytes: bytes - tail, blockBytes: fullBlock },
    { start: bytes - tail, bytes: tail, blockBytes: tail },
  ];
  return parts
    .filter((part) => part.bytes > 0)
    .map((part) => {
      const mode = Number.isInteger(Math.log2(part.blockBytes)) ? 6 : 5;
      const announcement = Uint8Array.of(address, mode, 0, 0, 0, 0);
      new DataView(announcement.buffer).setUint32(2, part.bytes, true);
      return { ...part, announcement };
    });
}
