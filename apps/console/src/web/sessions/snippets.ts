import { sessionFileUrl } from "../../server/fetch/addresses.ts";

export interface SnippetFacts {
  id: string;
  /** The console's address. */
  origin: string;
  /** Of its best copy, on that copy's computer. */
  folder: string;
  layout: string;
  sampleRateHz: number;
  amplifierChannels: number;
  /** The first that has samples, from 1, and its files in order. */
  recording: number;
  paths: string[];
}

const FIRST_SECONDS = 10;

/** JSON's strings are Python's too, so no name can end its quotes. */
const quoted = (text: string) => JSON.stringify(text);

function pythonReading({ layout, paths, sampleRateHz, amplifierChannels }: SnippetFacts): string {
  const first = Math.round(FIRST_SECONDS * sampleRateHz);
  const named = (pattern: RegExp) => paths.filter((path) => pattern.test(path));
  const result = `# The first ${FIRST_SECONDS} s, as samples by channels`;
  if (layout === "per-signal") {
    return `path = fetch(${quoted(named(/(^|\/)amplifier\.dat$/i)[0] ?? "amplifier.dat")})
counts = np.memmap(path, "<i2", "r").reshape(-1, ${amplifierChannels})
${result}
microvolts = 0.195 * counts[:${first}]`;
  }
  if (layout === "per-channel") {
    const names = named(/(^|\/)amp-[^/]*\.dat$/i).slice(0, amplifierChannels);
    return `names = [${names.map(quoted).join(", ")}]
channels = [np.memmap(fetch(name), "<i2", "r") for name in names]
${result}
microvolts = 0.195 * np.stack([counts[:${first}] for counts in channels], axis=1)`;
  }
  const [name = "", ...later] = named(/\.rh[ds]$/i);
  const more = later.length > 0 ? `# The first of ${later.length + 1} pieces; the others open alike\n` : "";
  return `${more}piece = IntanRawIO(str(fetch(${quoted(name)})))
piece.parse_header()
${result}
stop = min(${first}, piece.get_signal_size(0, 0, 0))
counts = piece.get_analogsignal_chunk(i_stop=stop, stream_index=0)
microvolts = piece.rescale_signal_raw_to_float(counts, stream_index=0)`;
}

/** Reads the files where they lie, and on any other computer downloads only those that it opens. */
export function pythonSnippet(facts: SnippetFacts): string {
  return `import os, shutil
from pathlib import Path
from urllib.parse import quote
from urllib.request import Request, urlopen
${facts.layout.startsWith("per-") ? "import numpy as np" : "from neo.rawio import IntanRawIO"}

FOLDER = ${quoted(facts.folder)}
URL = ${quoted(facts.origin + sessionFileUrl(facts.id, ""))}
RATE_HZ = ${facts.sampleRateHz}

def fetch(name):
    """The file where it lies, or else downloaded once."""
    for path in Path(FOLDER, name), Path(${quoted(facts.id)}, name):
        if os.path.exists(path):
            return path
    path.parent.mkdir(parents=True, exist_ok=True)
    headers = {"Authorization": "Bearer " + os.environ["RIGDECK_TOKEN"]}
    with urlopen(Request(URL + quote(name), headers=headers)) as answer:
        with open(f"{path}.part", "wb") as file:
            shutil.copyfileobj(answer, file)
        assert not answer.length, "The download was cut short: run this again."
    return Path(f"{path}.part").replace(path)

${pythonReading(facts)}
`;
}

/** MATLAB has no reader of its own for these files, so the console exports a stretch for it. */
export function matlabSnippet({ id, origin, recording }: SnippetFacts): string {
  return `api = '${origin.replaceAll("'", "''")}/api/';
options = weboptions('MediaType', 'application/json', 'Timeout', 60, ...
    'HeaderFields', {'Authorization', ['Bearer ' getenv('RIGDECK_TOKEN')]});
order = struct('id', '${id}', 'format', 'mat', 'recording', ${recording}, ...
    'startSeconds', 0, 'endSeconds', ${FIRST_SECONDS});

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
