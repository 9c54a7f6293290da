// Carries out docker/Dockerfile without a container engine. Each stage is a folder that stands for its root,
// and this machine's Node and tools stand for the base image.
import { chmodSync, cpSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { copyFiles, sourceFiles, succeed } from './checkout.js';

/** Only root can become the image's user. */
const OWN_ID = process.getuid() === 0 ? undefined : { uid: process.getuid(), gid: process.getgid() };

const linesOf = (file) =>
  readFileSync(file, 'utf8')
    .replaceAll('\\\n', '')
    .split('\n')
    .filter((line) => line !== '' && !line.startsWith('#'));

async function makeContext(folder) {
  const [first, ...exceptions] = linesOf('.dockerignore');
  if (first !== '*' || !exceptions.every((line) => /^![\w./-]+$/.test(line)))
    throw new Error('Expected .dockerignore to be "*" and then exceptions.');
  const isKept = (file) => exceptions.some((line) => `!${file}/`.startsWith(`${line}/`));
  copyFiles((await sourceFiles()).filter(isKept), folder);
}

/** Moves the absolute paths in an instruction into the stage's folder. */
function rooted({ root }, text) {
  const moved = text.replace(/(?<=^|[\s=])\/(?=\w)/g, `${root}/`);
  if (!OWN_ID) return moved;
  return moved.replace(/--owner=\d+ --group=\d+/, `--owner=${OWN_ID.uid} --group=${OWN_ID.gid}`);
}

const INSTRUCTIONS = {
  WORKDIR(stage, text) {
    stage.cwd = rooted(stage, text);
    mkdirSync(stage.cwd, { recursive: true });
  },
  COPY(stage, text, sources) {
    const [, from = 'context', paths] = /^(?:--from=(\S+) )?(.*)$/.exec(text);
    const [target, ...origins] = paths.split(' ').reverse();
    for (const origin of origins) {
      const to = resolve(stage.cwd, rooted(stage, target), target.endsWith('/') ? origin : '');
      cpSync(join(sources, from, origin), to, { recursive: true, verbatimSymlinks: true });
    }
  },
  RUN: (stage, text) => succeed('/bin/sh', ['-c', rooted(stage, text)], { cwd: stage.cwd, env: stage.env }),
  ENV(stage, text) {
    Object.assign(
      stage.env,
      Object.fromEntries(
        rooted(stage, text)
          .split(' ')
          .map((pair) => pair.split('=')),
      ),
    );
  },
  USER(stage, text) {
    const [uid, gid] = text.split(':').map(Number);
    stage.user = OWN_ID ?? { uid, gid };
  },
  VOLUME: (stage, text) => Object.assign(stage, { volume: rooted(stage, text) }),
  EXPOSE: (stage, text) => Object.assign(stage, { port: Number(text) }),
  HEALTHCHECK: (stage, text) => Object.assign(stage, { health: JSON.parse(text.replace(/^.*?CMD /, '')) }),
  ENTRYPOINT: (stage, text) => Object.assign(stage, { entrypoint: JSON.parse(text) }),
  CMD: (stage, text) => Object.assign(stage, { command: JSON.parse(text) }),
};

/** Returns the last stage: its root, environment, user, volume and commands. */
export async function buildImage(folder) {
  chmodSync(folder, 0o755);
  await makeContext(join(folder, 'context'));
  const stages = [];
  for (const line of linesOf('docker/Dockerfile')) {
    const [, instruction, text] = /^(\w+) (.*)$/.exec(line);
    if (instruction === 'FROM') {
      const root = join(folder, / AS (\w+)$/.exec(text)?.[1] ?? 'image');
      const bin = join(root, 'usr/local/bin');
      mkdirSync(bin, { recursive: true });
      stages.push({ root, cwd: root, env: { PATH: `${bin}:${dirname(process.execPath)}:/usr/bin:/bin` } });
    } else {
      await INSTRUCTIONS[instruction](stages.at(-1), text, folder);
    }
  }
  return stages.at(-1);
}
