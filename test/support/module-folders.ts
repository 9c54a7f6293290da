// Folders of modules that never change and last for the whole run, so that a path stands for its content.
import { createHash } from 'node:crypto';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inject } from 'vitest';

const foldersByContent = new Map();

/** `sources` has the texts by file name. */
export function moduleFolder(sources: Map<string, string>) {
  const content = createHash('sha256')
    .update(JSON.stringify([...sources]))
    .digest('hex');
  if (!foldersByContent.has(content)) {
    const folder = mkdtempSync(join(inject('runFolder'), 'modules-'));
    for (const [file, text] of sources) writeFileSync(join(folder, file), text);
    foldersByContent.set(content, folder);
  }
  return foldersByContent.get(content);
}

export const isModuleFolder = (path: string) => [...foldersByContent.values()].includes(path);
