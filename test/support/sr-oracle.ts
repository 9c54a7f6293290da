// Routers that forward packets, and a search that tries every segment list. Neither uses the engine's code.

const meets = ({ affinities: has }, { excludeAny, includeAny, includeAll }) =>
  !excludeAny.some((name) => has.includes(name)) &&
  (includeAny.length === 0 || includeAny.some((name) => has.includes(name))) &&
  includeAll.every((name) => has.includes(name));

const METRICS = ['igp', 'te', 'latency'];
const metricOf = ({ link }, type) =>
  ({ igp: link.igpMetric, te: link.teMetric ?? link.igpMetric, latency: link.latency ?? Infinity })[type];
export const sumOf = (arcs, type) => arcs.reduce((sum, arc) => sum + metricOf(arc, type), 0);

const labelsOf = ({ srgb }) =>
  srgb.flatMap(({ first, last }) =>
    Array.from({ length: Math.min(last - first + 1, 20) }, (_, i) => first + i),
  );

export class Oracle {
  constructor(topology) {
    this.headend = topology.headend;
    this.flex = topology.flexAlgorithms[0];
    this.nodes = new Map(topology.nodes.filter(({ enabled }) => enabled).map((node) => [node.id, node]));
    this.arcs = topology.links
      .flatMap((link) => [
        { link, from: link.source.node, to: link.destination.node, label: link.source.adjacencySid },
        {
          link,
          from: link.destination.node,
          to: link.source.node,
          label: link.destination.adjacencySid,
          back: true,
        },
      ])
      .filter(({ link, back }) => link.enabled && (link.bidirectional || !back))
      .filter(({ from, to }) => this.nodes.has(from) && this.nodes.has(to));
    this.known = new Map();
  }

  inAlgorithm(arc, algorithm) {
    if (!algorithm) return true;
    const { affinities, excludeSrlgs, metricType } = this.flex;
    return (
      [arc.from, arc.to].every((id) => this.nodes.get(id).algorithms.includes(algorithm)) &&
      meets(arc.link, affinities) &&
      !arc.link.srlgs.some((srlg) => excludeSrlgs.includes(srlg)) &&
      metricOf(arc, metricType) < Infinity
    );
  }

  allows(path, arc) {
    return this.inAlgorithm(arc, path.algorithm) && meets(arc.link, path.affinities);
  }

  objectiveOf(path) {
    return path.algorithm ? this.flex.metricType : path.metricType;
  }

  /** All equal-cost shortest paths, picked from all paths without a loop. */
  shortest(from, to, algorithm) {
    const walk = (at, seen) =>
      at === to
        ? [[]]
        : this.arcs
            .filter((arc) => arc.from === at && !seen.includes(arc.to) && this.inAlgorithm(arc, algorithm))
            .flatMap((arc) => walk(arc.to, [...seen, arc.to]).map((rest) => [arc, ...rest]));
    const key = `${from} ${to} ${algorithm}`;
    if (!this.known.has(key)) {
      const cost = (arcs) => sumOf(arcs, algorithm ? this.flex.metricType : 'igp');
      const all = walk(from, [from]);
      const least = Math.min(...all.map(cost));
      this.known.set(
        key,
        all.filter((arcs) => cost(arcs) === least),
      );
    }
    return this.known.get(key);
  }

  /** The segments that can be given to a packet at a node, each with all its branches. */
  segmentsFrom(from, { dataplane, algorithm = 0 }) {
    const srv6 = dataplane === 'srv6';
    const ofAlgorithm = (sids) => sids.find((sid) => sid.algorithm === algorithm);
    const toNodes = [...this.nodes.values()].flatMap((node) => {
      const sid = ofAlgorithm(srv6 ? node.locators : node.prefixSids);
      if (!sid || node.id === from) return [];
      const branches = this.shortest(from, node.id, algorithm);
      const readers = branches
        .flat()
        .map((arc) => arc.from)
        .filter((id) => id !== this.headend);
      if (sid.lastHop === 'no-php') readers.push(node.id);
      const labelled = srv6 || readers.every((id) => sid.index < labelsOf(this.nodes.get(id)).length);
      return labelled ? [{ name: `0 ${node.id}`, node: node.id, branches }] : [];
    });
    const overLinks = this.arcs.flatMap((arc) => {
      const locator = ofAlgorithm(this.nodes.get(arc.from).locators);
      const hasSid = srv6
        ? locator && arc.link.endXSids.some((sid) => sid.startsWith(locator.endSid))
        : arc.label;
      const isLocal = arc.from === from && (hasSid || from === this.headend);
      if (!isLocal && !(srv6 && hasSid && arc.from !== this.headend)) return [];
      const branches = this.shortest(from, arc.from, algorithm).map((before) => [...before, arc]);
      return [{ name: `1 ${arc.link.id} ${arc.back ? 1 : 0}`, node: arc.to, link: arc.link.id, branches }];
    });
    return [...toNodes, ...overLinks].filter(({ branches }) => branches.length > 0);
  }

  /** Every list that ends no two segments at one node, and meets the path's constraints on every branch. */
  allLists(endpoint, path) {
    const target = [...this.nodes.values()].find(({ routerId }) => routerId === endpoint);
    if (!target || !this.nodes.has(this.headend)) return [];
    if (path.algorithm && !target.prefixSids.some(({ algorithm }) => algorithm === path.algorithm)) return [];
    const usableFrom = (id) =>
      this.segmentsFrom(id, path)
        .filter(({ branches }) => branches.flat().every((arc) => this.allows(path, arc)))
        .map((segment) => ({
          ...segment,
          worst: METRICS.map((type) => Math.max(...segment.branches.map((arcs) => sumOf(arcs, type)))),
        }));
    const usable = new Map([...this.nodes.keys()].map((id) => [id, usableFrom(id)]));
    const objective = METRICS.indexOf(this.objectiveOf(path));
    const lists = [];
    const extend = (at, segments, costs) => {
      if (segments.length > path.bounds.segments || costs[objective] === Infinity) return;
      if (METRICS.some((type, i) => costs[i] > path.bounds[type])) return;
      if (at === target.id) return void lists.push({ segments, metric: costs[objective] });
      for (const next of usable.get(at)) {
        if (next.node === this.headend || segments.some(({ node }) => node === next.node)) continue;
        extend(
          next.node,
          [...segments, next],
          costs.map((cost, i) => cost + next.worst[i]),
        );
      }
    };
    extend(this.headend, [], [0, 0, 0]);
    return lists;
  }

  bestList(endpoint, path) {
    const adjacencies = ({ segments }) => segments.filter(({ link }) => link).length;
    const names = ({ segments }) => segments.map(({ name }) => name).join();
    const compare = (a, b) =>
      a.metric - b.metric ||
      a.segments.length - b.segments.length ||
      adjacencies(a) - adjacencies(b) ||
      (names(a) < names(b) ? -1 : 1);
    return this.allLists(endpoint, path).reduce((a, b) => (a && compare(a, b) < 0 ? a : b), undefined);
  }

  /** The arcs of every branch that a packet can take, as it leaves the headend. It throws if one is dropped. */
  forward({ nextHop, stack }) {
    const first = this.arcs.find(({ link, from }) => link.id === nextHop.link && from === this.headend);
    return this.send(first, stack);
  }

  send(arc, stack) {
    return this.receive(this.nodes.get(arc.to), stack).map((rest) => [arc, ...rest]);
  }

  receive(node, stack) {
    const [top, ...below] = stack;
    if (top === undefined) return [[]];
    if (top === 0) return this.receive(node, below);
    const isSrv6 = typeof top === 'string';
    const owner = [...this.nodes.values()].find(({ locators, prefixSids }) =>
      isSrv6
        ? locators.some(({ endSid }) => top.startsWith(endSid))
        : prefixSids.some(({ index }) => labelsOf(node)[index] === top),
    );
    const adjacency = this.arcs.find(
      ({ from, label, link }) =>
        from === node.id && (isSrv6 ? owner === node && link.endXSids.includes(top) : label === top),
    );
    if (adjacency) return this.send(adjacency, below);
    if (!owner) throw new Error(`${node.id} does not know ${top}.`);
    const sid = isSrv6
      ? owner.locators.find(({ endSid }) => top.startsWith(endSid))
      : owner.prefixSids.find(({ index }) => labelsOf(node)[index] === top);
    if (owner === node && isSrv6 && top !== sid.endSid) throw new Error(`${node.id} has no SID ${top}.`);
    if (owner === node) return this.receive(node, below);
    const nextHops = new Set(this.shortest(node.id, owner.id, sid.algorithm).map(([arc]) => arc));
    if (nextHops.size === 0) throw new Error(`${node.id} has no route for ${top}.`);
    return [...nextHops].flatMap((arc) =>
      this.send(arc, isSrv6 ? stack : [...this.swap(arc, owner, sid), ...below]),
    );
  }

  swap(arc, owner, { index, lastHop }) {
    if (arc.to === owner.id && lastHop !== 'no-php') return lastHop === 'php' ? [] : [0];
    const label = labelsOf(this.nodes.get(arc.to))[index];
    if (label === undefined) throw new Error(`${arc.to} has no label for index ${index}.`);
    return [label];
  }
}
