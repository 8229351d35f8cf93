import type { RigEvent } from "./events.ts";
import type { Session, SessionFacts, SessionFile, SessionRecording } from "./session.ts";

export function newSession(facts: SessionFacts): Session {
  const progress = { endedAt: null, endReason: null, samples: 0, recordings: [], gaps: [] };
  return { version: 1, ...facts, status: "recording", ...progress };
}

function withFiles(session: Session, index: number, files: SessionFile[], samples: number): Session {
  const paths = new Set(files.map((file) => file.path));
  const update = (recording: SessionRecording) => ({
    ...recording,
    samples: recording.samples + samples,
    files: [...recording.files.filter((file) => !paths.has(file.path)), ...files],
  });
  const recordings = session.recordings.map((recording, at) =>
    at === index ? update(recording) : recording,
  );
  return { ...session, recordings, samples: session.samples + samples };
}

/**
 * A session after one more of its events. `session.json` is this fold over `events.jsonl`,
 * so the rig, the catalog and a rebuild after a crash cannot come to different results.
 */
export function applyEvent(session: Session, { body, at, message }: RigEvent): Session {
  switch (body.kind) {
    case "recording-started": {
      const recording = {
        startedAt: body.startedAt,
        firstTimestamp: body.firstTimestamp,
        samples: 0,
        files: [],
        clockFit: null,
      };
      return { ...session, recordings: [...session.recordings, recording] };
    }
    case "files-opened":
      return withFiles(session, body.recording, body.files, 0);
    case "files-closed":
      return withFiles(session, body.recording, body.files, body.samples);
    case "piece-discarded": {
      const kept = ({ path }: SessionFile) => path.split("/")[0] !== body.piece;
      return {
        ...session,
        recordings: session.recordings.map((recording) => ({
          ...recording,
          files: recording.files.filter(kept),
        })),
      };
    }
    case "clock-fit": {
      const recordings = session.recordings.map((recording, at) =>
        at === body.recording ? { ...recording, clockFit: body.fit } : recording,
      );
      return { ...session, recordings };
    }
    case "gap":
      return { ...session, gaps: [...session.gaps, body.gap] };
    case "session-ended":
      return { ...session, status: body.status, endedAt: at, endReason: message };
    default:
      return session;
  }
}
