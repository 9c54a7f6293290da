// LevelDB passes over a damaged or missing end of its log in silence, and opens as it was earlier.
// The seal is a witness outside it: the number of the last write that is known to have succeeded.
import { closeSync, constants, openSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { StoreError } from './storage.js';

export const SEAL_FILE = 'SEAL';
const DIGITS = 16;

export class Seal {
  private readonly path: string;
  private descriptor: number | undefined;

  constructor(directory: string) {
    this.path = join(directory, SEAL_FILE);
  }

  /** 0 if nothing has been sealed. */
  read(): number {
    try {
      // A power cut can leave a new file as zero bytes.
      const text = readFileSync(this.path, 'latin1').replaceAll('\0', '');
      if (/^\d*\n?$/.test(text)) return Number(text);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return 0;
      throw error;
    }
    throw new StoreError(`The store is damaged: ${this.path} does not hold a number.`);
  }

  /** Neither synced nor allowed to fail the write: a seal that lags behind proves less, but nothing false. */
  advance(sequence: number): void {
    try {
      this.descriptor ??= openSync(this.path, constants.O_WRONLY | constants.O_CREAT, 0o600);
      writeSync(this.descriptor, `${String(sequence).padStart(DIGITS, '0')}\n`, 0);
    } catch {
      this.close();
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
