// Imports a graph file, and gives its network without module names.
import { importTopology } from '../../routing/sr/import/import-topology.js';
import { Refusal } from '../../yang/data/errors.js';

export function imported(content, options = {}) {
  const { configuration, notes } = importTopology(Buffer.from(content), 'net', { headend: 'a', ...options });
  const [network] = JSON.parse(
    JSON.stringify(configuration).replace(/signalbox-sr:|ietf-network-topology:/g, ''),
  )['ietf-network:networks'].network;
  const values = (list, leaf) => network[list].map((entry) => entry[leaf]);
  return { ...network, notes, values, configuration };
}

export function errorsOf(content, options = {}) {
  try {
    imported(content, options);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return error.errors.map(({ position, message }) => (position ? `${position.line}: ${message}` : message));
  }
  return [];
}
