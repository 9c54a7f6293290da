import { formatPosition, type Position } from '../text/position.js';

export interface ModuleError {
  /** Undefined when the fault is in what was asked for, not in a file. */
  readonly position: Position | undefined;
  readonly message: string;
}

export class ModuleErrors extends Error {
  override readonly name = 'ModuleErrors';

  constructor(readonly errors: readonly ModuleError[]) {
    super(errors.map(formatModuleError).join('\n'));
  }
}

function formatModuleError({ position, message }: ModuleError): string {
  return position ? `${formatPosition(position)}: ${message}` : message;
}

/** Collects errors, each once: a fault in a grouping is met again wherever the grouping is used. */
export class ErrorLog {
  private readonly errors = new Map<string, ModuleError>();

  readonly report = (at: Position | undefined, message: string): void => {
    const error = { position: at && { file: at.file, line: at.line, column: at.column }, message };
    this.errors.set(formatModuleError(error), error);
  };

  throwIfAny(): void {
    if (this.errors.size > 0) throw new ModuleErrors([...this.errors.values()].sort(byPosition));
  }
}

function byPosition({ position: a }: ModuleError, { position: b }: ModuleError): number {
  if (!a || !b) return Number(a !== undefined) - Number(b !== undefined);
  return a.file.localeCompare(b.file) || a.line - b.line || a.column - b.column;
}
