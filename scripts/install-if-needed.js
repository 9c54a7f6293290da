// Lets `npm start` and `npm test` work on a fresh clone, and after the lock file has changed.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const root = new URL('..', import.meta.url);
const readJson = (path) => JSON.parse(readFileSync(new URL(path, root), 'utf8'));

function isInstalled([path, { version, optional }]) {
  if (path === '' || optional) return true;
  const manifest = `${path}/package.json`;
  return existsSync(new URL(manifest, root)) && readJson(manifest).version === version;
}

if (!Object.entries(readJson('package-lock.json').packages).every(isInstalled)) {
  console.error('Installing the dependencies...');
  // With scripts, `prepare` would build once more. A `--dry-run` of `npm pack` is inherited unless it is undone.
  const install = spawnSync('npm ci --include=dev --ignore-scripts --no-dry-run --no-audit --no-fund', {
    cwd: root,
    shell: true,
    // The standard output of `npm pack` is the name of the tarball.
    stdio: ['inherit', process.stderr, 'inherit'],
  });
  process.exit(install.status ?? 1);
}
