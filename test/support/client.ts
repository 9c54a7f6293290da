// A NETCONF client over real SSH. It shares no framing or XML code with the server.
import { once } from 'node:events';
import { XMLParser } from 'fast-xml-parser';
import ssh2 from 'ssh2';

export const NC = 'urn:ietf:params:xml:ns:netconf:base:1.0';
export const NMDA = 'urn:ietf:params:xml:ns:yang:ietf-netconf-nmda';
export const DS = 'urn:ietf:params:xml:ns:yang:ietf-datastores';
export const DELIMITER = ']]>]]>';
export const ADMIN_PASSWORD = 'test-password';

const parser = new XMLParser({
  ignoreAttributes: true,
  ignoreDeclaration: true,
  parseTagValue: false,
  htmlEntities: true,
  isArray: (name) => name === 'rpc-error' || name === 'capability',
});

export function helloOf(...versions) {
  const capabilities = versions.map((v) => `<capability>urn:ietf:params:netconf:base:${v}</capability>`);
  return `<hello xmlns="${NC}"><capabilities>${capabilities.join('')}</capabilities></hello>`;
}

export function chunked(...chunks) {
  return `${chunks.map((chunk) => `\n#${Buffer.byteLength(chunk)}\n${chunk}`).join('')}\n##\n`;
}

/** `text` is the message as it came. `body` is its root's content, with text as strings and no attributes. */
export function parseMessage(text) {
  const [[root, body]] = Object.entries(parser.parse(text, true));
  const errors = (body['rpc-error'] ?? []).map((error) => ({
    type: error['error-type'],
    tag: error['error-tag'],
    appTag: error['error-app-tag'],
    path: error['error-path'],
    message: error['error-message'],
    info: error['error-info'],
  }));
  return { text, root, body, ok: 'ok' in body, data: body.data, errors };
}

/** Resolves to an ssh2 client that has logged in. */
export async function logIn({ port, username = 'admin', ...options }) {
  const credentials = options.privateKey || options.authHandler ? {} : { password: ADMIN_PASSWORD };
  const ssh = new ssh2.Client();
  await new Promise((resolve, reject) => {
    ssh.on('ready', resolve).on('error', reject);
    ssh.on('close', () => reject(new Error('The server hung up.')));
    // The test's own timeout bounds a hang, and ssh2's would race the logins of a busy machine.
    ssh.connect({ host: '127.0.0.1', port, username, readyTimeout: 0, ...credentials, ...options });
  });
  return ssh.setNoDelay(true);
}

export class Client {
  framing = '1.0';
  /** What has arrived and is not yet taken as a message. */
  unread = Buffer.alloc(0);
  /** The sizes of the last message's chunks. */
  chunkSizes = [];
  stderr = '';
  /** The free space that follows `unread`, so that a long message is not copied for each packet. */
  #room = Buffer.alloc(0);
  #notifications = [];
  #messageId = 0;
  #ended = false;
  #wake = () => {};

  /** Opens a session without exchanging hellos. */
  static async open(ssh) {
    const channel = await new Promise((resolve, reject) =>
      ssh.subsys('netconf', (error, opened) => (error ? reject(error) : resolve(opened))),
    );
    return new Client(ssh, channel);
  }

  constructor(ssh, channel) {
    this.ssh = ssh;
    this.channel = channel;
    channel.on('data', (bytes) => {
      this.#append(bytes);
      this.#wake();
    });
    channel.stderr.on('data', (bytes) => {
      this.stderr += bytes;
    });
    /** Resolves to the exit status, if there was one, when the channel has closed. */
    this.closed = new Promise((resolve) => channel.on('close', resolve)).finally(() => {
      this.#ended = true;
      this.#wake();
    });
  }

  async exchangeHellos(framing = '1.1') {
    this.write(helloOf(...new Set(['1.0', framing])) + DELIMITER);
    this.hello = await this.receive();
    this.framing = framing;
    this.capabilities = this.hello.body.capabilities.capability;
    this.sessionId = Number(this.hello.body['session-id']);
    return this;
  }

  /** Sends bytes as they are. */
  write(bytes) {
    this.channel.write(bytes);
  }

  /** Sends one message. */
  send(message) {
    this.write(this.framing === '1.0' ? message + DELIMITER : chunked(message));
  }

  /** The next message of any kind. */
  async receive() {
    for (;;) {
      const text = this.framing === '1.0' ? this.#takeDelimited() : this.#takeChunked();
      if (text !== undefined) return parseMessage(text);
      if (this.#ended) throw new Error(`The session has closed. ${this.stderr}`);
      await new Promise((resolve) => {
        this.#wake = resolve;
      });
    }
  }

  /** Sends a whole message and returns the reply. Notifications that come first are kept. */
  async request(message) {
    this.send(message);
    for (;;) {
      const received = await this.receive();
      if (received.root !== 'notification') return received;
      this.#notifications.push(received);
    }
  }

  async notification() {
    return this.#notifications.shift() ?? this.receive();
  }

  /** Sends an operation, with the base namespace as the default one and as `nc`. */
  rpc(operation) {
    return this.request(
      `<rpc xmlns="${NC}" xmlns:nc="${NC}" message-id="${++this.#messageId}">${operation}</rpc>`,
    );
  }

  /** Like `rpc`, but throws if the reply has errors. */
  async must(operation) {
    const reply = await this.rpc(operation);
    if (reply.errors.length > 0) throw new Error(reply.errors.map(({ message }) => message).join('\n'));
    return reply;
  }

  edit(target, config, options = '') {
    return this.rpc(
      `<edit-config><target><${target}/></target>${options}<config>${config}</config></edit-config>`,
    );
  }

  getConfig(source, parameters = '') {
    return this.rpc(`<get-config><source><${source}/></source>${parameters}</get-config>`);
  }

  /** With an XPath filter, if one is given. */
  get(xpath) {
    return this.rpc(`<get>${xpath ? `<filter type="xpath" select="${xpath}"/>` : ''}</get>`);
  }

  getData(datastore, parameters = '') {
    const source = `<datastore xmlns:ds="${DS}">ds:${datastore}</datastore>`;
    return this.rpc(`<get-data xmlns="${NMDA}">${source}${parameters}</get-data>`);
  }

  commit(parameters = '') {
    return this.rpc(`<commit>${parameters}</commit>`);
  }

  lock(target) {
    return this.rpc(`<lock><target><${target}/></target></lock>`);
  }

  unlock(target) {
    return this.rpc(`<unlock><target><${target}/></target></unlock>`);
  }

  /** Ends the session in order. */
  async close() {
    await this.must('<close-session/>');
    await this.closed;
    this.ssh.end();
  }

  /** Cuts the connection without a word. */
  async drop() {
    const closed = once(this.ssh, 'close').catch(() => {});
    this.ssh.destroy();
    await closed;
  }

  #append(bytes) {
    const size = this.unread.length + bytes.length;
    if (bytes.length > this.#room.length) {
      const store = Buffer.allocUnsafeSlow(2 * size);
      this.#room = store.subarray(this.unread.copy(store));
    }
    this.#room = this.#room.subarray(bytes.copy(this.#room));
    this.unread = Buffer.from(this.#room.buffer, this.#room.byteOffset - size, size);
  }

  #takeDelimited() {
    const end = this.unread.indexOf(DELIMITER);
    if (end < 0) return undefined;
    const text = this.unread.toString('utf8', 0, end);
    this.unread = this.unread.subarray(end + DELIMITER.length);
    return text;
  }

  #takeChunked() {
    const chunks = [];
    let offset = 0;
    for (;;) {
      const next = this.unread.toString('latin1', offset, offset + 13);
      const [header, size] = /^\n#(#|[1-9]\d*)\n/.exec(next) ?? [];
      if (!header && /^(\n(#(#|\d*))?)?$/.test(next)) return undefined;
      if (!header) throw new Error(`Bad chunk header: ${JSON.stringify(next)}`);
      offset += header.length;
      if (size === '#') break;
      chunks.push(this.unread.subarray(offset, offset + Number(size)));
      offset += Number(size);
    }
    this.unread = this.unread.subarray(offset);
    this.chunkSizes = chunks.map(({ length }) => length);
    return Buffer.concat(chunks).toString();
  }
}

/** Logs in, opens a session and exchanges hellos. The other options are ssh2's. */
export async function connect({ framing, ...options }) {
  const client = await Client.open(await logIn(options));
  return client.exchangeHellos(framing);
}
