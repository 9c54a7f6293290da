// Node has no call that tells whether a peer acknowledges what it is sent. Linux lists that for each socket.
import { createReadStream, existsSync } from 'node:fs';
import { type Socket, SocketAddress } from 'node:net';
import { endianness } from 'node:os';
import { createInterface } from 'node:readline';

const TABLES = { IPv4: '/proc/self/net/tcp', IPv6: '/proc/self/net/tcp6' };
/** The addresses and ports, the state "established", the send queue, the retransmissions and the probes. */
const ROW = /^ *\d+: (\w+):(\w+) (\w+):(\w+) 01 (\w+):\w+ \w+:\w+ (\w+) +\d+ +(\d+) /;

export interface TcpStatus {
  /** Written, and not yet acknowledged. */
  readonly queuedBytes: number;
  /** How often the oldest of those bytes have timed out. */
  readonly retransmissions: number;
  /** Of the kernel's probes, which it sends while the peer's window is closed or there is no route. */
  readonly unansweredProbes: number;
}

/** The table gives an address as 32-bit words in the host's byte order. */
function parseAddress(hex: string): string {
  const bytes = Buffer.from(hex, 'hex');
  if (endianness() === 'LE') bytes.swap32();
  if (bytes.length === 4) return bytes.join('.');
  const address = bytes.toString('hex').replace(/.{4}(?!$)/g, '$&:');
  return new SocketAddress({ address, family: 'ipv6' }).address;
}

function nameConnection(localAddress = '', remoteAddress = '', remotePort = 0): string {
  return `${localAddress} ${remoteAddress} ${remotePort}`.replace(/%\S+/g, '');
}

/** The kernel's view of the connections that one listening socket has accepted. */
export class TcpTable {
  /** All who ask while the table is being read share that reading. */
  private reading: Promise<ReadonlyMap<string, TcpStatus>> | undefined;

  private constructor(
    private readonly path: string,
    private readonly port: number,
  ) {}

  /** Undefined on a system that has no such table. */
  static open({ family, port }: { family: string; port: number }): TcpTable | undefined {
    const path = family === 'IPv6' ? TABLES.IPv6 : TABLES.IPv4;
    return existsSync(path) ? new TcpTable(path, port) : undefined;
  }

  /** Undefined if the socket is not listed, as may happen when others open or close during the reading. */
  async lookUp({ localAddress, remoteAddress, remotePort }: Socket): Promise<TcpStatus | undefined> {
    this.reading ??= this.read().finally(() => {
      this.reading = undefined;
    });
    return (await this.reading).get(nameConnection(localAddress, remoteAddress, remotePort));
  }

  private async read(): Promise<Map<string, TcpStatus>> {
    const statuses = new Map<string, TcpStatus>();
    for await (const line of createInterface({ input: createReadStream(this.path, 'latin1') })) {
      const [, local = '', port = '', remote = '', remotePort = '', queued = '', timeouts = '', probes] =
        ROW.exec(line) ?? [];
      if (Number.parseInt(port, 16) !== this.port) continue;
      statuses.set(
        nameConnection(parseAddress(local), parseAddress(remote), Number.parseInt(remotePort, 16)),
        {
          queuedBytes: Number.parseInt(queued, 16),
          retransmissions: Number.parseInt(timeouts, 16),
          unansweredProbes: Number(probes),
        },
      );
    }
    return statuses;
  }
}
