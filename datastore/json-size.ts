import { isJsonArray, isJsonObject, type Json } from '../yang/index.js';

const BYTES_PER_VALUE = 32;
const BYTES_PER_CHARACTER = 2;

/**
 * About what an application's JSON takes once it is a tree. Its strings may all share one long name until
 * then, so the heap that the JSON itself takes is no guide.
 */
export function estimateTreeBytes(json: Json | undefined): number {
  if (json === undefined) return 0;
  let bytes = BYTES_PER_VALUE;
  if (typeof json === 'string') bytes += BYTES_PER_CHARACTER * json.length;
  else if (isJsonArray(json)) for (const item of json) bytes += estimateTreeBytes(item);
  else if (isJsonObject(json)) for (const name in json) bytes += estimateTreeBytes(json[name]);
  return bytes;
}
