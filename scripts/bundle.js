// From the compiler's output in build/ to what is shipped in dist/. Node takes a quarter of a second longer
// to load the program from its hundreds of files than from a few.
import { copyFileSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { build } from 'rolldown';

await build({
  input: {
    'cli/main': 'build/cli/main.js',
    'library/signalbox': 'build/library/signalbox.js',
    // The code that starts this thread looks for it in its own folder, and both entries above share that code.
    'shared/bunzip-worker': 'build/routing/routes/read/bytes/bunzip-worker.js',
    'shared/proof-worker': 'build/routing/proof/thread/worker.js',
  },
  platform: 'node',
  external: (name) => !name.startsWith('.') && !isAbsolute(name),
  // An entry point names all that its folder offers. A command must load only the part that it uses.
  treeshake: { moduleSideEffects: false },
  output: { dir: 'dist', cleanDir: true, chunkFileNames: 'shared/[name]-[hash].js' },
});
for (const name of ['signalbox', 'application'])
  copyFileSync(`build/library/${name}.d.ts`, `dist/library/${name}.d.ts`);
