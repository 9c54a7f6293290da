/** Work that was ended from outside before it had changed anything. Its message is meant for the client. */
export class Interruption extends Error {}

export class Cancelled extends Interruption {
  constructor() {
    super('The request was cancelled, since its session has ended.');
  }
}

export class OutOfMemory extends Interruption {
  constructor() {
    super(
      'The server has too little memory for this request, and has changed nothing. Try again when it is less busy, delete configuration, or raise --max-old-space-size in its NODE_OPTIONS.',
    );
  }
}
