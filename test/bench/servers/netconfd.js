// Debian's netconfd, behind an OpenSSH server of its own that listens on loopback and knows one key.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { Client } from '../client.js';
import { launch, reference, scratchFolder } from '../processes.js';

const NETCONFD = '/usr/sbin/netconfd';
const SSHD = '/usr/sbin/sshd';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** netconfd cannot compile a restricted enumeration, so it gets a plain one. */
function copyModules(folder) {
  const published = reference('yang/published');
  const wanted = /^ietf-(routing-policy|routing|interfaces|inet-types|yang-types)@[\d-]+\.yang$/;
  for (const name of readdirSync(published).filter((each) => wanted.test(each))) {
    const text = readFileSync(join(published, name), 'utf8');
    writeFileSync(
      join(folder, name),
      text.replaceAll('type match-set-options-type {', 'default any; type enumeration {'),
    );
  }
}

function startSshd(folder, port) {
  for (const key of ['host', 'id']) {
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', join(folder, key)]);
  }
  const settings = `ListenAddress 127.0.0.1:${port}
    HostKey ${folder}/host
    PidFile none
    AuthorizedKeysFile ${folder}/id.pub
    AuthenticationMethods publickey
    StrictModes no
    DisableForwarding yes
    SetEnv HOME=${folder}
    Subsystem netconf /usr/sbin/netconf-subsystem --ncxserver-sockname=${port}@${folder}/ncx.sock\n`;
  writeFileSync(join(folder, 'sshd_config'), settings);
  // As root, sshd needs this empty folder to drop its privileges in.
  if (userInfo().uid === 0) mkdirSync('/run/sshd', { recursive: true });
  return launch(SSHD, ['-D', '-e', '-f', join(folder, 'sshd_config')], join(folder, 'sshd.log'));
}

async function start() {
  const [folder, port, { username }] = [scratchFolder(), await freePort(), userInfo()];
  copyModules(folder);
  writeFileSync(join(folder, 'startup.xml'), '<config xmlns="urn:ietf:params:xml:ns:netconf:base:1.0"/>');
  const flags = {
    home: folder,
    modpath: `${folder}:/usr/share/yuma/modules`,
    module: 'ietf-routing-policy',
    port,
    'ncxserver-sockname': join(folder, 'ncx.sock'),
    startup: join(folder, 'startup.xml'),
    superuser: username,
    'access-control': 'off',
  };
  const args = Object.entries(flags).map(([name, value]) => `--${name}=${value}`);
  const daemon = launch(NETCONFD, args, join(folder, 'log'), { HOME: folder });
  const sshd = startSshd(folder, port);
  await sshd.until((output) => output.includes('Server listening'));
  await daemon.until(() => existsSync(flags['ncxserver-sockname']));
  const privateKey = readFileSync(join(folder, 'id'));
  // It ignores a request that arrives together with the hello.
  const client = await Client.connect({ host: '127.0.0.1', port, username, privateKey }, 200);
  return {
    client,
    pid: daemon.pid,
    async stop() {
      client.close();
      await Promise.all([daemon.stop(), sshd.stop()]);
    },
  };
}

export function netconfd() {
  if (!existsSync(NETCONFD) || !existsSync(SSHD)) {
    throw new Error('netconfd is missing. Pass --no-netconfd, or: apt-get install netconfd openssh-server');
  }
  // It drops a message of more than about 8 MB.
  return { name: 'netconfd', batch: 50_000, start };
}
