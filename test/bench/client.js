// A NETCONF client that does as little as it can while the clock runs: it neither copies nor parses a reply.
import { once } from 'node:events';
import ssh2 from 'ssh2';

const NETCONF = 'urn:ietf:params:xml:ns:netconf:base:1.0';
const BASE = 'urn:ietf:params:netconf:base:1.1';
const CANDIDATE = 'urn:ietf:params:netconf:capability:candidate:1.0';
const END_OF_HELLO = ']]>]]>';
const LINE_FEED = 10;

const COMMIT = '<commit/>';

export const editConfig = (config) =>
  `<edit-config><target><candidate/></target><config xmlns:nc="${NETCONF}">${config}</config></edit-config>`;

export const getConfig = (filter = '') => `<get-config><source><running/></source>${filter}</get-config>`;

const wrongAnswer = (operation, reply) =>
  new Error(`${operation.slice(0, 200)} was answered with: ${reply.slice(0, 1000)}`);

export class Client {
  /** The time that the server has had so far: from each request's first byte to its reply's last. */
  busyMs = 0;
  #ssh;
  #channel;
  #messageId = 0;
  #waiting;
  #failure;
  #pieces = [];
  #header = '';
  #chunkLeft = 0;

  /** `address` holds ssh2's host, port, username, and password or privateKey. */
  static async connect(address, helloPauseMs = 0) {
    const ssh = new ssh2.Client();
    const client = new Client(ssh);
    // One cipher for every server, where it is on offer.
    const cipher = { remove: ['aes128-gcm@openssh.com'], prepend: ['aes128-gcm@openssh.com'] };
    try {
      await once(ssh.connect({ ...address, algorithms: { cipher } }), 'ready');
      ssh.setNoDelay(true);
      await client.#greet();
    } catch (error) {
      client.close();
      throw error;
    }
    if (helloPauseMs) await new Promise((resume) => setTimeout(resume, helloPauseMs));
    return client;
  }

  constructor(ssh) {
    this.#ssh = ssh;
    ssh.on('error', (error) => this.#fail(error));
  }

  /** Resolves to the reply's text, and throws unless it answers this request without an error. */
  async rpc(operation) {
    const reply = Buffer.concat(await this.rpcInPieces(operation)).toString('latin1');
    if (reply.includes('rpc-error>')) throw wrongAnswer(operation, reply);
    return reply;
  }

  /** For a reply that may be too long for a string. */
  async rpcInPieces(operation) {
    if (this.#failure) throw this.#failure;
    const id = ++this.#messageId;
    const message = `<rpc message-id="${id}" xmlns="${NETCONF}">${operation}</rpc>`;
    const bytes = Buffer.from(`\n#${Buffer.byteLength(message)}\n${message}\n##\n`);
    const answered = this.#next();
    const start = performance.now();
    this.#channel.write(bytes);
    const pieces = await answered;
    this.busyMs += performance.now() - start;
    const head = Buffer.concat(pieces.slice(0, 100)).toString('latin1', 0, 1000);
    if (!head.slice(0, 500).includes(`message-id="${id}"`) || head.includes('rpc-error>'))
      throw wrongAnswer(operation, head);
    return pieces;
  }

  /** Edits the candidate with each of `configs`, and commits. */
  async commit(...configs) {
    for (const operation of [...configs.map(editConfig), COMMIT]) {
      const reply = await this.rpc(operation);
      if (!/<(\w+:)?ok\s*\/>/.test(reply)) throw new Error(`Expected <ok/>, not: ${reply.slice(0, 1000)}`);
    }
  }

  /** The server's time for the requests of `task`, in milliseconds. */
  async time(task) {
    const before = this.busyMs;
    await task();
    return this.busyMs - before;
  }

  close() {
    this.#ssh.destroy();
  }

  async #greet() {
    this.#channel = await new Promise((resolve, reject) =>
      this.#ssh.subsys('netconf', (error, channel) => (error ? reject(error) : resolve(channel))),
    );
    let hello = '';
    const readHello = (bytes) => {
      hello += bytes;
      if (hello.includes(END_OF_HELLO)) this.#waiting.resolve();
    };
    this.#channel.on('close', () => this.#fail(new Error('The server closed the session.')));
    this.#channel.on('data', readHello).stderr.resume();
    await this.#next();
    const missing = [BASE, CANDIDATE].find((capability) => !hello.includes(capability));
    if (missing) throw new Error(`The benchmark needs a server with the capability ${missing}.`);
    this.#channel.on('data', (bytes) => this.#read(bytes)).off('data', readHello);
    const capabilities = `<capabilities><capability>${BASE}</capability></capabilities>`;
    this.#channel.write(
      `<?xml version="1.0" encoding="UTF-8"?><hello xmlns="${NETCONF}">${capabilities}</hello>${END_OF_HELLO}`,
    );
  }

  #next() {
    return new Promise((resolve, reject) => {
      this.#waiting = { resolve, reject };
    });
  }

  #fail(error) {
    this.#failure ??= error;
    this.#waiting?.reject(error);
  }

  /** RFC 6242 §4.2. */
  #read(bytes) {
    for (let at = 0; at < bytes.length; ) {
      if (this.#chunkLeft > 0) {
        const piece = bytes.subarray(at, at + this.#chunkLeft);
        this.#pieces.push(piece);
        this.#chunkLeft -= piece.length;
        at += piece.length;
        continue;
      }
      const byte = bytes[at++];
      if (byte !== LINE_FEED) this.#header += String.fromCharCode(byte);
      else if (this.#header !== '') this.#endHeader();
    }
  }

  #endHeader() {
    if (this.#header === '##') this.#waiting.resolve(this.#pieces.splice(0));
    else if (/^#\d+$/.test(this.#header)) this.#chunkLeft = Number(this.#header.slice(1));
    else this.#fail(new Error(`"${this.#header.slice(0, 80)}" is not a chunk header.`));
    this.#header = '';
  }
}
