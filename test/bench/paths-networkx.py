"""Reads a network and requests as one line of JSON; then, for each further line, times networkx on them."""
import json
import sys
import time

import networkx as nx

work = json.loads(sys.stdin.readline())
graph = nx.DiGraph()
graph.add_nodes_from(work["nodes"])
for number, arc in enumerate(work["arcs"]):
    source = arc.pop("from")
    target = arc.pop("to")
    if graph.has_edge(source, target):
        # A multigraph would be slower, so a parallel link gets a node of its own.
        graph.add_edge(source, number, igp=0, te=0, latency=0, colors=0)
        source = number
    graph.add_edge(source, target, **arc)


def shortest(search, target, metric, excluded):
    def weight(_source, _target, link):
        return None if link["colors"] & excluded else link[metric]

    try:
        return search(graph, work["headend"], target, weight=weight)[0]
    except nx.NetworkXNoPath:
        return None


for _ in sys.stdin:
    seconds = {}
    for search in (nx.single_source_dijkstra, nx.bidirectional_dijkstra):
        start = time.process_time()
        lengths = [shortest(search, **request) for request in work["requests"]]
        seconds[search.__name__] = time.process_time() - start
    print(json.dumps({"version": nx.__version__, "seconds": seconds, "lengths": lengths}), flush=True)
