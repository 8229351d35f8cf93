// Prints one channel's range in each live frame, for some seconds: npx tsx live.mts RIG CHANNEL [SECONDS]
// It needs "npm install ws tsx".
import { WebSocket } from "ws";

const [rig, channel, seconds = "10"] = process.argv.slice(2);
const MICROVOLTS_PER_COUNT = 0.195;
/** The view's id and revision come before the frame. */
const FRAME_AT = 8;
const VALUES_AT = FRAME_AT + 40;

const socket = new WebSocket(new URL("/api/live", process.env.RIGDECK_URL).href.replace(/^http/, "ws"), {
  headers: { authorization: `Bearer ${process.env.RIGDECK_TOKEN}` },
});
socket.on("open", () => {
  const view = { kind: "samples", channels: [channel], decimation: 10 };
  socket.send(JSON.stringify({ type: "watch", id: 1, rig, view }));
});

let secondsSeen = 0;
socket.on("message", (message: Buffer, isBinary) => {
  if (!isBinary) {
    const notice = JSON.parse(message.toString());
    if (notice.type === "error") throw new Error(notice.message);
    return;
  }
  const rows = message.readUInt32LE(FRAME_AT + 4);
  const samplesPerRow = message.readUInt32LE(FRAME_AT + 12);
  const firstSample = message.readDoubleLE(FRAME_AT + 16);
  const sampleRateHz = message.readDoubleLE(FRAME_AT + 24);
  const microvolts = Array.from(
    { length: rows },
    (_, row) => message.readInt16LE(VALUES_AT + 2 * row) * MICROVOLTS_PER_COUNT,
  );
  const [low, high] = [Math.min(...microvolts), Math.max(...microvolts)].map((value) => value.toFixed(1));
  console.log(`sample ${firstSample}: ${rows} values from ${low} to ${high} µV`);

  secondsSeen += (rows * samplesPerRow) / sampleRateHz;
  if (secondsSeen >= Number(seconds)) socket.close();
});
