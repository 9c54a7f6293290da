import { formatFigure } from './format.js';
import { SIGNALBOX } from './servers/signalbox.js';

/** What one run has measured. Progress goes to standard error, so that standard output is the report alone. */
export class Run {
  figures = [];
  engines = [];
  failures = [];

  constructor(options) {
    this.options = options;
  }

  record = ({ work, size, server = SIGNALBOX }, figure) => {
    this.figures.push({ work, size, server, ...figure });
    console.error(`${[server, work, size].filter(Boolean).join(', ')}: ${formatFigure({ work, ...figure })}`);
  };

  /** A failure costs the run only that task. Resolves to whether it succeeded. */
  attempt = async (name, task) => {
    try {
      await task();
      return true;
    } catch (error) {
      this.failures.push(`${name}: ${error.message}`);
      console.error(`${name} failed:`, error);
      return false;
    }
  };

  figure(work, size, server = SIGNALBOX) {
    return this.figures.find((each) => each.work === work && each.size === size && each.server === server);
  }

  /** The others' figures, the least first. */
  peerFigures(work, size) {
    return this.figures
      .filter((each) => each.work === work && each.size === size && each.server !== SIGNALBOX)
      .sort((a, b) => a.value - b.value);
  }
}
