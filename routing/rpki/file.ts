import { createReadStream } from 'node:fs';
import { Job } from '../../base/index.js';
import { contentOf, ForeignFileError, RouteFileError, unreadable } from '../routes/index.js';
import { DEFAULT_FILE_LIMITS } from '../shared/index.js';
import { VrpDocument } from './document.js';
import { JsonSplitter } from './json-splitter.js';
import type { Vrps } from './vrps.js';

interface VrpReadOptions {
  /** What messages call the file. */
  readonly name: string;
  readonly signal?: AbortSignal | undefined;
  /** After decompression. */
  readonly mostBytes?: number | undefined;
}

const BYTE_ORDER_MARK = Buffer.from('\ufeff');
const SNIFFED_BYTES = 2048;
const GET_JSON = 'have the validator write JSON, with "rpki-client -j" or "routinator vrps --format json"';

/** Against the start of a file that is no JSON object. The first that fits counts. */
const OTHER_FORMATS: readonly (readonly [RegExp, string])[] = [
  [/^</, 'HTML or XML, as a web server sends for an error: check its address and download it again'],
  [/^\[/, 'a JSON array: put the list in an object, as {"roas": [...]}'],
  [/\bASN"?[,;\t] ?"?(IP )?Prefix|^"?(AS)?\d+"?[,;\t]"?[\da-f.:]+\/\d/im, `a validator's CSV: ${GET_JSON}`],
  [/^\s*(roa-set \{|roa[46]? table |(roa|route) \S+ max \d)/m, `a table for OpenBGPD or BIRD: ${GET_JSON}`],
  [/^/, `not a JSON object: ${GET_JSON}`],
];

/** Refuses a file of another format by its first chunk, and returns that without a byte order mark. */
function checkHead(head: Buffer): Buffer {
  const text = head.toString('utf8', 0, SNIFFED_BYTES).trimStart();
  if (text !== '' && !text.startsWith('{'))
    throw new ForeignFileError(OTHER_FORMATS.find(([pattern]) => pattern.test(text))?.[1]);
  return head.subarray(0, 3).equals(BYTE_ORDER_MARK) ? head.subarray(3) : head;
}

async function* chunksOf(path: string): AsyncGenerator<Buffer> {
  yield* createReadStream(path);
}

/** Reads the JSON of rpki-client, Routinator or StayRTR, plain or compressed, or throws a RouteFileError. */
export async function readVrps(path: string, options: VrpReadOptions): Promise<Vrps> {
  const { name, signal, mostBytes = DEFAULT_FILE_LIMITS.routeFileBytes } = options;
  const job = new Job({ signal, background: true });
  const document = new VrpDocument();
  const json = new JsonSplitter(document);
  let isWhole = false;
  try {
    let bytes = 0;
    for await (const chunk of contentOf(chunksOf(path), () => undefined)) {
      await job.run(json.write(bytes === 0 ? checkHead(chunk) : chunk));
      bytes += chunk.length;
      if (bytes > mostBytes) throw new SyntaxError(`A VRP file may hold at most ${mostBytes} bytes.`);
    }
    if (bytes === 0) throw new ForeignFileError('empty: check that the validator has run');
    json.end();
    isWhole = true;
    return await job.run(document.finish());
  } catch (error) {
    if (error instanceof ForeignFileError)
      throw new RouteFileError(`The VRP file "${name}" is ${error.message}.`);
    if (!(error instanceof SyntaxError)) throw unreadable(name, error, 'VRP file');
    const entry = json.array?.name === 'roas' ? `entry ${json.array.element}, ` : '';
    const place = isWhole ? '' : ` at ${entry}line ${json.line}`;
    throw new RouteFileError(`The VRP file "${name}" cannot be read${place}. ${error.message}`);
  }
}
