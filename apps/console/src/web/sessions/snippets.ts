import { plainName, sessionZipUrl } from "../../server/fetch/addresses.ts";

export interface SnippetFacts {
  id: string;
  name: string;
  /** The console's address. */
  origin: string;
  /** Of its best copy, on that copy's computer. */
  folder: string;
  layout: string;
  sampleRateHz: number;
  amplifierChannels: number;
  /** The files of its first recording, in order. */
  paths: string[];
}

const FIRST_SECONDS = 10;

/** JSON's strings are Python's too, so no name can end its quotes. */
const quoted = (text: string) => JSON.stringify(text);

function pythonReading({ layout, paths, sampleRateHz, amplifierChannels }: SnippetFacts): string {
  const first = Math.round(FIRST_SECONDS * sampleRateHz);
  const listed = (pattern: RegExp) =>
    `[${paths
      .filter((path) => pattern.test(path))
      .map(quoted)
      .join(", ")}]`;
  const result = `# the first ${FIRST_SECONDS} s, samples × channels`;
  if (layout === "per-signal") {
    return `names = ${listed(/(^|\/)amplifier\.dat$/i)}
counts = np.memmap(folder / names[0], "<i2", "r").reshape(-1, ${amplifierChannels})
microvolts = 0.195 * counts[:${first}]  ${result}`;
  }
  if (layout === "per-channel") {
    const piece = paths[0]?.replace(/[^/]*$/, "") ?? "";
    return `channels = [np.memmap(path, "<i2", "r") for path in sorted((folder / ${quoted(piece)}).glob("amp-*.dat"))]
microvolts = 0.195 * np.stack([counts[:${first}] for counts in channels], axis=1)  ${result}`;
  }
  return `from neo.rawio import IntanRawIO

names = ${listed(/\.rh[ds]$/i)}
piece = IntanRawIO(str(folder / names[0]))  # each piece goes on where the one before it ends
piece.parse_header()
counts = piece.get_analogsignal_chunk(i_stop=min(${first}, piece.get_signal_size(0, 0, 0)), stream_index=0)
microvolts = piece.rescale_signal_raw_to_float(counts, stream_index=0)  ${result}`;
}

/** Reads the files where they lie, and on any other computer downloads them once. */
export function pythonSnippet(facts: SnippetFacts): string {
  return `import os, shutil, urllib.request
from pathlib import Path
import numpy as np

folder = Path(${quoted(facts.folder)})
if not folder.is_dir():
    folder = Path(${quoted(plainName(facts.name))})
if not folder.is_dir():
    url = ${quoted(facts.origin + sessionZipUrl(facts.id))}
    request = urllib.request.Request(url, headers={"Authorization": "Bearer " + os.environ["RIGDECK_TOKEN"]})
    with urllib.request.urlopen(request) as answer, open(f"{folder}.zip", "wb") as file:
        shutil.copyfileobj(answer, file)
    shutil.unpack_archive(f"{folder}.zip")

${pythonReading(facts)}
rate_hz = ${facts.sampleRateHz}
`;
}

/** MATLAB has no reader of its own for these files, so the console exports a stretch for it. */
export function matlabSnippet({ id, origin }: SnippetFacts): string {
  return `api = '${origin.replaceAll("'", "''")}/api/';
options = weboptions('MediaType', 'application/json', 'Timeout', 60, ...
    'HeaderFields', {'Authorization', ['Bearer ' getenv('RIGDECK_TOKEN')]});
order = struct('id', '${id}', 'format', 'mat', 'recording', 1, 'startSeconds', 0, 'endSeconds', ${FIRST_SECONDS});

answer = webwrite([api 'trpc/exports.start'], order, options);
job = answer.result.data;
while ~any(strcmp(job.state.kind, {'done', 'failed'}))
    pause(0.5);
    answer = webwrite([api 'trpc/exports.get'], struct('id', job.id), options);
    job = answer.result.data;
end
if strcmp(job.state.kind, 'failed'), error('%s', job.state.message); end

load(websave('${id}.mat', [api 'exports/' job.id '/files/' job.state.files(1).path], options));
plot(t_amplifier, amplifier_data(1, :));  % microvolts, channels × samples
`;
}
