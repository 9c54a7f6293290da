// The files that users take for route files and that are none, or that must be unpacked first.

/** The message follows "The route file NAME is", and says what to do. */
export class ForeignFileError extends SyntaxError {}

const GET_A_DUMP = 'have the router dump its table as MRT, or write the routes as JSON Lines';
const DOWNLOAD = 'check its address and download it again';

function compressed(name: string, command: string): string {
  return `compressed with ${name}: unpack it with "${command}", or pack it with gzip or bzip2`;
}

function archive(what: string, command: string): string {
  return `${what} archive: take the route file out of it with "${command}"`;
}

/** Against the first bytes in hexadecimal. An MRT file starts with a time, so the short ones rule out its type. */
const SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^fd377a585a00/, compressed('xz', 'xz -d')],
  [/^(28b52ffd|5.2a4d18)(?!00(0[5cd]|1[01]))/, compressed('zstd', 'zstd -d')],
  [/^04224d18/, compressed('lz4', 'lz4 -d')],
  [/^1f9d[89]/, compressed('compress', 'gzip -d')],
  [/^504b(0304|0506)(?!00(0[5cd]|1[01]))/, archive('a zip', 'unzip')],
  [/^377abcaf271c/, archive('a 7z', '7z x')],
  [/^526172211a07/, archive('a RAR', 'unrar x')],
  [/^.{514}7573746172(00|2020)/, archive('a tar', 'tar -xf')],
  [
    /^(d4c3b2a1|a1b2c3d4|4d3cb2a1|a1b23c4d|0a0d0d0a.{8}(4d3c2b1a|1a2b3c4d))/,
    'a packet capture: have the router or the collector write its table or its updates as MRT',
  ],
  [
    /^030000.{4}0[0-6]/,
    'a stream of BMP messages (RFC 7854): have the BMP collector or the router dump its table as MRT',
  ],
  [
    /^f{32}/,
    'a stream of BGP messages, which does not name their peer: have the router or the collector write them as MRT',
  ],
];

/** Against the first lines of a text that is in none of our formats. The first that fits counts. */
const TEXTS: readonly (readonly [RegExp, string])[] = [
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer: fetch the file itself with "git lfs pull"'],
  [/^\S*\/annex\/objects\//, 'a git-annex pointer: fetch the file itself with "git annex get"'],
  [
    /^(?=<)[\s\S]*?<(!doctype html|html|head|body)\b/i,
    `an HTML page, as a web server sends for an error or a listing: ${DOWNLOAD}`,
  ],
  [
    /^(<\?xml[^>]*>\s*)?<Error>|^HTTP\/\d|^[45]\d\d:? [A-Z]|^Not Found\s*$/,
    `a web server's reply, and not the file that was asked for: ${DOWNLOAD}`,
  ],
  [/^</, 'an XML document, such as a configuration: name a file of routes in its place'],
  [
    /^\{\s*"([\w.-]+:[\w.-]+|routing-policy)"\s*:\s*[[{]/,
    'a JSON configuration: name a file of routes in its place',
  ],
  [
    /^\{\s*"routes"\s*:\s*\d+,\s*"accepted"/,
    'the summary of an evaluation: run that with --each --json to get its routes',
  ],
  [
    /^\S+( \S+)*? is (accepted|rejected) by /,
    'the text of an evaluation: run that with --each --json to get its routes',
  ],
  [
    /^\{\s*"type"\s*:\s*"ris_/,
    "a stream of RIS Live messages: use the collector's MRT files, or print the stream with bgpreader",
  ],
  [
    /^\{\s*"common_header"/,
    "bgpkit-parser's JSON of whole records: use the MRT file, or print it with --level elems",
  ],
  [
    /^\{[\s\S]*"(vrfId|tableVersion|vrfs|route-information|TABLE_vrf)"\s*:/,
    `a router's JSON listing of routes: ${GET_A_DUMP}`,
  ],
  [
    /^(\{[ \t]*[\r\n]|\[\s*[{"])/,
    'JSON that does not have one route on each line: convert it with "jq -c ." or, for an array, "jq -c \'.[]\'"',
  ],
  [/^\{.*"event_type"\s*:\s*"(log|dump)/, `a log of pmacct: ${GET_A_DUMP}`],
  [
    /^"?(TABLE_DUMP\w*|BGP4MP\w*|[AWUR])("|[,;\t]| ?\| )/,
    "a tool's lines with quotes or other separators, as a spreadsheet saves them: use them as they were printed, with bars",
  ],
  [/^TIME: .*\s+TYPE: /, 'the long form of bgpdump: use the MRT file, or print it with "bgpdump -m"'],
  [
    /BGP (routing )?table (version|entry|information)|Status codes:|(Network|Prefix)\s+Next ?Hop|\bsh(ow?)? (ip(v6)? )?(bgp|route)|\.\d: \d+ destinations|^BIRD \S+ ready|^Table \S+:|^Codes: |^ ?\*[> ][i ]? ?[\da-f]+[.:]|^\S+\s+(via \S+ (dev|on) |unicast \[|dev \S+ )/im,
    `a router's listing of routes, such as "show ip bgp" prints, which omits attributes: ${GET_A_DUMP}`,
  ],
  [
    /^route6?:\s+\S+\/\d/m,
    'a list of RPSL objects: keep only the prefixes of its "route:" lines, one on each line',
  ],
  [
    /^[ \t]*(hostname |router (bgp|id) |route-map |route-policy |(no )?ip(v6)? prefix-list |(policy-options|system|groups|interfaces) \{|set (policy-options|protocols|system) |protocol \w+.*\{|frr version )/m,
    "a router's configuration: name a file of routes in its place",
  ],
  [/^(sub)?module\s+\S+\s*\{/m, 'a YANG module: name a file of routes in its place'],
  [
    /^(?![{#;]).*\b(prefix|network|cidr)\b"?[,;\t]|^(?![{#;]).*[,;\t]"?(prefix|network|cidr)\b/i,
    'a table of columns, such as CSV: write its rows as JSON Lines, or keep only the prefixes',
  ],
];

/** How much of a file's start the patterns look at. */
export const SNIFFED_BYTES = 2048;

function refuseAs(kinds: typeof TEXTS, text: string): void {
  const [, description] = kinds.find(([pattern]) => pattern.test(text)) ?? [];
  if (description) throw new ForeignFileError(description);
}

export function refuseForeignBinary(head: Buffer): void {
  refuseAs(SIGNATURES, head.toString('hex', 0, 512));
}

/** For a file whose first line with content cannot be read. Returns if it does not know the file. */
export function refuseForeignText(head: Buffer): void {
  refuseAs(TEXTS, head.toString('utf8', 0, SNIFFED_BYTES).trimStart());
}

export function refuseUnknown(head: Buffer): never {
  const what = head.includes(0)
    ? 'binary data that does not start with an MRT record'
    : 'text whose first line is in no known format';
  throw new ForeignFileError(
    `${what}: give MRT, the lines of bgpdump -m, bgpreader or bgpkit-parser, JSON Lines or a list of prefixes`,
  );
}
