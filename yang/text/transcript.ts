// What a terminal shows around the data that a router prints: prompts, commands, times and banners.

const CHATTER = [
  // A prompt, such as "RP/0/RP0/CPU0:r1#", "A:admin@r1#" or "user@r1>", and a command that only prints.
  /^(?!.*-->)([\w*![(][^\s<"#>]*[#>$]|\$) ?((sh(ow?)?|(run|do|admin) show|info|(admin )?display|more|cat|ssh|gnmic|netconf-console2?|exit|quit)\b.*)?$/,
  /^(\S+ )?password:$/i,
  /^<[\w.-]+> ?display\b.*$/,
  /^\{(master|backup|primary|secondary)(:\w+)?\}$/,
  /^[*!]?(\([a-z]{2}\))?\[(edit\b[^\]]*|([a-z]{2}:)?\/[^\]]*)\]$/,
  /^(Mon|Tue|Wed|Thu|Fri|Sat|Sun) [A-Z][a-z]{2} +\d+ \d\d:\d\d:\d\d[\w .:+-]*$/,
  /^Building configuration\.*$/,
  /^(!|## Last ).*$/,
  /^(end|```\w*)?$/,
];
const LONGEST_LINE = 1000;

function isChatterLine(line: string): boolean {
  return line.length <= LONGEST_LINE && CHATTER.some((pattern) => pattern.test(line.trim()));
}

export function isChatter(text: string): boolean {
  return text.split(/[\r\n]+/).every(isChatterLine);
}

/** Empties such lines at the start and the end of a text. The others keep their numbers. */
export function withoutChatter(text: string): string {
  let start = 0;
  for (let next = text.indexOf('\n'); next >= 0 && isChatterLine(text.slice(start, next)); ) {
    start = next + 1;
    next = text.indexOf('\n', start);
  }
  let end = text.length;
  for (let last = text.lastIndexOf('\n'); last >= start && isChatterLine(text.slice(last + 1, end)); ) {
    end = last;
    last = last > 0 ? text.lastIndexOf('\n', last - 1) : -1;
  }
  const head = text.slice(0, start);
  return head.trim() === '' ? text.slice(0, end) : head.replace(/[^\r\n]/g, '') + text.slice(start, end);
}
