import { isJsonObject, type Json, type JsonObject } from '../../yang/index.js';
import { StoreDamaged } from './storage.js';

export const isCount = (json: Json | undefined): boolean => Number.isSafeInteger(json) && Number(json) >= 0;

/** For a record that is an object. */
export const having =
  (fits: (members: JsonObject) => boolean) =>
  (json: Json): boolean =>
    isJsonObject(json) && fits(json);

/** Checksums vouch for the bytes, but a record from a backup may have been edited before they were made. */
export function parseRecord<T>(key: string, text: string, fits: (json: Json) => boolean): T {
  try {
    const json = JSON.parse(text) as Json;
    if (fits(json)) return json as T;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  throw new StoreDamaged(`the record ${JSON.stringify(key)} is malformed`);
}
